// Makes reports and opens them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { browser, LOBEWATCH } from "./browser.js";

export const STOCK = "[stock]\nmin = [0, 0, -10]\nmax = [60, 40, 0]\n";
export const TOOL = "[[tool]]\nnumber = 1\ndiameter = 6\nteeth = 3\nflute_length = 12\n";
export const MODE = '[[tool.mode]]\naxis = "x"\nfrequency = 922\ndamping = 0.011\nstiffness = 1340\n';

after(() => browser.close());

/** Opens the report of `lines`. The test fails if the page logs an error or asks for anything but itself. */
export async function open(t, lines, { config = STOCK + TOOL, name = "part.nc", prepare, ...options } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "lobewatch-"));
  writeFileSync(join(cwd, name), `${lines.join("\n")}\n`);
  writeFileSync(join(cwd, "mill.toml"), config);
  const args = ["check", name, "-c", "mill.toml", "--report", "report.html"];
  const { status, stderr, error } = spawnSync(LOBEWATCH, args, { cwd, encoding: "utf8" });
  assert(status === 0 || status === 1, error ?? stderr);

  const url = pathToFileURL(join(cwd, "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on(
    "request",
    (request) => request.url() === url || request.url().startsWith("data:") || faults.push(request.url()),
  );
  t.after(async () => {
    await page.close();
    rmSync(cwd, { recursive: true });
    // three.js logs why it got no context.
    assert.deepEqual(
      faults.filter((fault) => !(prepare && fault.includes("WebGL"))),
      [],
    );
  });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(url);
  await page.locator("#loading").waitFor({ state: "detached" });
  return page;
}

/** Checks that `line` is the picked one, in sight in the list and in the details. */
export async function assertPicked(page, line) {
  assert.equal(await page.textContent("#details h2"), `Line ${line}`);
  const row = await page.locator(`#line-${line}[aria-selected=true]`).boundingBox();
  const list = await page.locator("#list").boundingBox();
  assert(row.y >= list.y - 1 && row.y + row.height <= list.y + list.height + 1, "the picked row is in sight");
}

/** The pixels of the 3D view, as {x, y, r, g, b} in the page's coordinates. */
export async function pixels(page) {
  await page.locator("#viewer").waitFor();
  const clip = await page.locator("#viewer").boundingBox();
  const png = await page.screenshot({ clip });
  const { width, base64 } = await page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const { data } = pen.getImageData(0, 0, image.width, image.height);
    return { width: image.width, base64: btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join("")) };
  }, png.toString("base64"));
  const bytes = Buffer.from(base64, "base64");
  return Array.from({ length: bytes.length / 4 }, (_, i) => ({
    x: clip.x + (i % width),
    y: clip.y + Math.floor(i / width),
    r: bytes[4 * i],
    g: bytes[4 * i + 1],
    b: bytes[4 * i + 2],
  }));
}

/** The highlight's pixels: nothing else in the view is magenta. */
export async function highlighted(page) {
  return (await pixels(page)).filter(({ r, g, b }) => r > g + 120 && b > g + 80);
}

/** The share of pixels that differ between two pictures. */
export function changed(before, after) {
  return (
    before.filter(({ r, g, b }, i) => Math.hypot(r - after[i].r, g - after[i].g, b - after[i].b) > 12).length /
    before.length
  );
}
