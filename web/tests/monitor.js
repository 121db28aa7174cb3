// Starts a monitor, and opens its screen.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { browser, LOBEWATCH } from "./browser.js";

export const folder = mkdtempSync(join(tmpdir(), "lobewatch-"));
const children = [];
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(folder, { recursive: true, maxRetries: 5 });
});

/** Gives the process once it has said `pattern`, with the pattern's group as `url`. */
export function start(line, pattern = /screen is at (\S+)/, program = LOBEWATCH) {
  const child = spawn(program, line.split(" "), { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  children.push(child);
  let said = "";
  const stop = (signal) => Promise.all([once(child, "exit"), child.kill(signal)]);
  return new Promise((resolve, reject) => {
    child.on("exit", () => reject(new Error(said)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        said += text;
        if (pattern.test(said)) resolve({ child, stop, url: said.match(pattern)[1], said: () => said });
      });
    }
  });
}

/** `page.faults` gathers its errors, and its requests to anywhere else. */
export async function open(url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.setDefaultTimeout(120_000);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(String(error)));
  page.on(
    "console",
    (it) => it.type() === "error" && !it.text().startsWith("Failed to load") && page.faults.push(it.text()),
  );
  page.on("request", (request) => request.url().startsWith(new URL(url).origin) || page.faults.push(request.url()));
  await page.goto(url);
  return page;
}

export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
