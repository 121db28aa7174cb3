// The chromium on PATH, and the binary that LOBEWATCH names.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";

assert(process.env.LOBEWATCH, "set LOBEWATCH to the lobewatch binary");
export const LOBEWATCH = resolve(process.env.LOBEWATCH);

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
assert(executablePath, "chromium is not on PATH");
export const browser = await chromium.launch({
  executablePath,
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
});
