// How soon an alarm is on 20 open pages: LOBEWATCH=target/release/lobewatch node web/benches/alarm.js
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { browser, LOBEWATCH } from "../tests/browser.js";
import { folder, open, shows, start } from "../tests/monitor.js";

const [PAGES, SLOTS] = [20, 9];

/** Notes each change to "Chatter". @param {boolean} isPainted waits for the frame after it @returns {void} */
function watch(isPainted) {
  const word = document.getElementById("word");
  window.shown = [];
  const note = () => window.shown.push(Date.now());
  const change = () => word.textContent === "Chatter" && (isPainted ? requestAnimationFrame(note) : note());
  new MutationObserver(change).observe(word, { childList: true });
  if (!isPainted) Object.defineProperty(document, "hidden", { value: true });
  document.body.style.display = isPainted ? "" : "none";
}

const slot = (_, n) =>
  `S12000 M3\nG0 X-15 Y${15 + 25 * (n % 3)}\nG0 Z-${2 + 2 * Math.floor(n / 3)}\nG4 P1.5\nG1 X65 F1800\nG0 Z5\n`;
writeFileSync(join(folder, "slots.nc"), `G4 P25\n${Array.from({ length: SLOTS }, slot).join("")}G0 X0 Y0 Z99\n`);
const simulator = join(dirname(LOBEWATCH), "firmware-sim");
const mill = await start("serve slots.nc --grbl pty --framed pty", /((?:\/dev\/pts\/\d+.*){2})/s, simulator);
const [controller, sensor] = mill.url.match(/\/dev\/pts\/\d+/g);
const links = `[controller]\naddress = "${controller}"\n[sensor]\naddress = "${sensor}"\nframing = "packets"\nrate = 16000\nchannels = 2`;
const job = "[stock]\nmin = [0, 0, -20]\nmax = [50, 80, 0]\n[[tool]]\nnumber = 1\ndiameter = 10\nteeth = 3";
writeFileSync(
  join(folder, "mill.toml"),
  `[machine]\nrpm_min = 8000\nrpm_max = 18000\n${links}\n${job}\n[web]\nlisten = "127.0.0.1:0"`,
);
const monitor = await start("run -c mill.toml");
const pages = [];
// One computer cannot paint for twenty, so all pages but the first behave as tabs in the background.
while (pages.length < PAGES) {
  pages.push(await open(monitor.url, { viewport: { width: 1024, height: 768 } }));
  await shows(pages.at(-1), "#machine", "mill");
  await pages.at(-1).evaluate(watch, pages.length === 1);
}
const watchedFrom = Date.now();
const get = (path) => fetch(`${monitor.url}api/${path}`);
while ((await (await get("state")).json()).tip?.[2] !== 99) await new Promise((done) => setTimeout(done, 1000));

const rows = (await (await get("export/alarms.csv")).text()).split("\n").filter((row) => row.includes(",chatter,"));
const raised = rows.map((row) => 1000 * Number.parseFloat(row)).filter((t) => t > watchedFrom);
const shown = await Promise.all(pages.map((page) => page.evaluate(() => window.shown)));
for (const [name, own] of Object.entries({ "the painted page": shown.slice(0, 1), "the others": shown.slice(1) })) {
  const delays = own
    .flatMap((times) => raised.map((t) => (times.find((time) => time > t - 20) ?? Infinity) - t))
    .sort((a, b) => a - b);
  const [median, high, most] = [0.5, 0.95, 1].map((share) => delays[Math.ceil(share * delays.length) - 1].toFixed(0));
  console.log(`${raised.length} alarms on ${name}: median ${median} ms, 95th percentile ${high}, worst ${most}`);
}
await browser.close();
process.exit();
