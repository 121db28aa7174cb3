import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pixels } from "./harness.js";
import { folder, open, shows, start } from "./monitor.js";

const MARKUP = "<img src=x onerror=alert(1)>";
const LINKS = '[controller]\naddress = "./controller"\n[sensor]\naddress = "./sensor"\nrate = 8000\n';

/** The unstable samples that count for the diagram. */
async function labels(url) {
  const [header, ...rows] = (await (await fetch(`${url}api/export/samples.csv`)).text()).trim().split("\n");
  const excluded = header.split(",").indexOf("is_excluded");
  return rows.filter((row) => row.includes(",unstable,") && row.split(",")[excluded] === "0").length;
}

/** Keeps what the state's panel has said, since a cut may be over before a busy computer looks. */
function watch() {
  window.said = [];
  const note = () =>
    window.said.push(["word", "instruction", "depth"].map((id) => document.getElementById(id).textContent).join("|"));
  new MutationObserver(note).observe(document.getElementById("state"), { childList: true, subtree: true });
  window.beeps = 0;
  OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => window.beeps++;
}

const hasSaid = (page, pattern) =>
  page.waitForFunction((source) => window.said.some((it) => it.match(source)), pattern.source, { polling: 200 });

test("the demo goes from stable to chatter, its alarm is acknowledged and corrected, and the page outlives it", async (t) => {
  const demo = await start("demo --stay --listen 127.0.0.1:0");
  t.after(() => demo.child.kill("SIGKILL"));
  const page = await open(demo.url);
  t.after(() => page.close());
  await page.evaluate(watch);
  await page.getByLabel("Sound").check();
  await hasSaid(page, /^Stable\|\|0\.\d\d$/);
  await shows(page, "#sampling", /\d+.%.*samples/);
  const calmBeeps = await page.evaluate(() => window.beeps);
  await hasSaid(page, /^Chatter\|Set the spindle to \d\d,\d\d0 rpm \(\d+.%\)\|1\.00$/);
  assert((await page.evaluate(() => window.beeps)) > calmBeeps);

  await shows(page, "#reminder-title", "Chatter at");
  await page.click("#acknowledge");
  while (!demo.said().includes("lobes.png")) await page.waitForTimeout(200);
  await page.keyboard.press("4");
  await page.locator(".entry", { hasText: "Chatter" }).filter({ hasText: "Acknowledged" }).click();
  await shows(page, "#entry-facts", /Z.-1\.\d\d mm.*unstable/);
  await page.locator("#alarm-spectrum canvas").waitFor();
  const counted = await labels(demo.url);
  await page.click("#mark-false");
  await page.getByRole("button", { name: "It was false" }).click();
  await shows(page, "#entry-facts", "left out of the diagram");
  assert((await labels(demo.url)) < counted);

  await page.keyboard.press("3");
  await shows(page, "#best", /rpm.*safe to \d\.\d\d mm/);
  await page.getByLabel("inch").check();
  await shows(page, "#next-test", /0\.\d{3} in deep/);
  await page.click("#to-part");
  const marks = async () => (await pixels(page)).filter(({ r, g, b }) => r > g + 100 && r > b + 100).length;
  while ((await marks()) < 300);
  await page.click("#new-part");
  await page.click("#confirm-action");
  while ((await marks()) > 150);

  await page.click("#to-now");
  demo.child.kill("SIGSTOP");
  await shows(page, "#word", "No link");
  assert.equal(await page.textContent("#rpm"), "–");
  await demo.stop("SIGKILL");
  const config = readFileSync(join(folder, "lobewatch-demo/demo.toml"), "utf8").replaceAll("/dev/pts/", "./absent");
  writeFileSync(join(folder, "again.toml"), config.replace("127.0.0.1:0", new URL(demo.url).host));
  const again = await start("run -c again.toml --store lobewatch-demo/demo.db");
  t.after(() => again.child.kill("SIGKILL"));
  await shows(page, "#instruction", "No positions come from the controller");
  await page.click("#to-alarms");
  await shows(page, ".entry", /Chatter.*False/);
  await page.locator(".entry", { hasText: "Controller" }).click();
  await page.click("#shelve");
  await page.click("#to-now");
  await shows(page, "#detail", "Shelved until");
  assert.deepEqual(page.faults, []);
});

test("on a phone, a token opens the screen, the job is set in inches, and names stay text", async (t) => {
  writeFileSync(join(folder, "token"), "correct horse battery");
  const web = '[web]\nlisten = "127.0.0.1:0"\ntoken_file = "token"\n';
  writeFileSync(join(folder, "phone.toml"), `[machine]\nname = "${MARKUP}"\n${LINKS}${web}`);
  const monitor = await start("run -c phone.toml --store phone.db");
  t.after(() => monitor.child.kill("SIGKILL"));
  const page = await open(`${monitor.url}#part`, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  await page.fill("#token", "wrong");
  await page.keyboard.press("Enter");
  await shows(page, "#login-note", "not the token");
  await page.fill("#token", "correct horse battery");
  await page.keyboard.press("Enter");
  await shows(page, "#machine", MARKUP);

  await page.getByLabel("inch").check();
  const corners = { "X from": "0", "Y from": "0", "Z from": "-0,5", "X to": "4", "Y to": "2", "Z to": "0" };
  for (const [name, value] of Object.entries(corners)) await page.getByLabel(name).fill(value);
  await page.click("#add-tool");
  await page.keyboard.type("1/4");
  await page.keyboard.press("Tab");
  await page.keyboard.type("two");
  await page.getByLabel("Name").fill(MARKUP);
  await page.keyboard.press("Enter");
  await shows(page, "#job-note", "Teeth must be a whole number");
  await page.getByLabel("Teeth").fill("2");
  await page.keyboard.press("Enter");
  await shows(page, "#job-note", "Saved");
  assert.match(
    readFileSync(join(folder, "phone.toml"), "utf8"),
    /min = \[0.0, 0.0, -12.7\].*diameter = 6.35\nteeth = 2/s,
  );
  await page.setInputFiles("#program", {
    name: "lid.nc",
    mimeType: "text/plain",
    buffer: Buffer.from("G0 X0 Y0 Z0\nG1 X9 F90"),
  });
  await shows(page, "#program-name", "lid.nc");

  for (const view of ["now", "lobes", "alarms", "health", "part"]) {
    await page.click(`#to-${view}`);
    if (view === "lobes") await shows(page, "#choice", MARKUP);
    assert(
      await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth && !document.images.length),
      view,
    );
  }
  assert.deepEqual(page.faults, []);
});
