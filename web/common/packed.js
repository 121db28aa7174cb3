// Long arrays as the program packs them: the header's length, a JSON header, and the arrays that the header lists.

/**
 * @typedef {object} Arrays by name; NaN is unknown
 * @property {Record<string, Float32Array>} f32
 * @property {Record<string, Uint32Array>} u32
 */

/**
 * @template Header
 * @param {ArrayBuffer} buffer
 * @returns {Header & Arrays}
 */
export function unpackArrays(buffer) {
  const size = new DataView(buffer).getUint32(0, true);
  const { arrays, ...header } = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, size)));
  const data = { ...header, f32: {}, u32: {} };
  let offset = 4 + size;
  for (const { name, type, length } of arrays) {
    data[type][name] = new (type === "f32" ? Float32Array : Uint32Array)(buffer, offset, length);
    offset += 4 * length;
  }
  return data;
}
