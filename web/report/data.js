// Unpacks the data block that `lobewatch check` writes into the page.
import { unpackArrays } from "common/packed";

/**
 * @typedef {object} Tool
 * @property {number | null} number
 * @property {string} description
 * @property {string} source
 * @property {number[][]} outline
 * @property {number} time_s
 * @property {number | null} removed_mm3
 * @property {number | null} ap_max_mm
 * @property {number | null} ae_max_mm
 * @property {number | null} chatter_risk
 * @property {number | null} force_max_n
 * @property {number | null} deflection_max_mm
 * @property {number | null} cutting_s
 * @property {number | null} work_j
 */

/** @typedef {{line: number, kind: string, message: string}} Finding */

/**
 * @typedef {object} Summary what `check --json` prints
 * @property {number} feed_length_mm
 * @property {number[] | null} feed_min
 * @property {number[] | null} feed_max
 * @property {number} tool_changes
 * @property {number} time_s
 * @property {number | null} removed_mm3
 * @property {{min: number[], max: number[], resolution_mm: number, description: string, source: string} | null} stock
 * @property {Tool[]} tools
 * @property {string[]} assumptions
 * @property {string[]} lacks
 * @property {Finding[]} findings sorted by line
 */

/**
 * @typedef {object} Data
 * @property {string} name
 * @property {string} text
 * @property {Summary} summary
 * @property {Record<string, Float32Array>} f32 arrays by name; NaN is unknown
 * @property {Record<string, Uint32Array>} u32
 */

/**
 * The block is base64 of gzip of packed arrays.
 * @param {string} base64
 * @returns {Promise<Data>}
 */
export async function unpack(base64) {
  const binary = atob(base64);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < packed.length; i++) packed[i] = binary.charCodeAt(i);
  const buffer = await new Response(
    new Response(packed).body?.pipeThrough(new DecompressionStream("gzip")),
  ).arrayBuffer();
  return unpackArrays(buffer);
}
