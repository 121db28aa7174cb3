import assert from "node:assert/strict";
import { test } from "node:test";
import { assertPicked, changed, highlighted, MODE, open, pixels, STOCK, TOOL } from "./harness.js";

const START = ["G21 G90 G17", "T1 M6", "S12000 M3", "G0 X-5 Y10 Z5"];
/** Line 6 is a slot 1 mm deep, and line 10 one 4 mm deep. */
const SLOTS = [...START, "G1 Z-1 F600", "G1 X65", "G0 Z5", "G0 X-5 Y30", "G1 Z-4", "G1 X65", "G0 Z5", "M30"];

const middle = (points) => points.toSorted((a, b) => a.x - b.x)[points.length >> 1];

async function goTo(page, line) {
  await page.keyboard.press("g");
  await page.keyboard.type(`${line}\n`);
}

test("the part, the path and the rapids are drawn, and each can be hidden", async (t) => {
  const page = await open(t, SLOTS);
  assert.equal(await page.textContent("h1"), "part.nc");
  assert.match(await page.textContent("#tools"), /T1.*6 mm.*4\.00 mm/);
  let before = await pixels(page);
  for (const [name, least] of Object.entries({ Part: 0.15, Path: 0.001, Rapids: 0.0003 })) {
    await page.getByLabel(name, { exact: true }).uncheck();
    const after = await pixels(page);
    assert(changed(before, after) > least, `${name} covers ${changed(before, after)} of the view`);
    before = after;
  }
});

test("a picked line shows in 3D, and a click there picks it again", async (t) => {
  const page = await open(t, SLOTS);
  await page.click("#look-top");
  assert.equal((await highlighted(page)).length, 0);
  await page.click("#line-6");
  await assertPicked(page, 6);
  assert.match(await page.textContent("#details"), /ends at X 65\.000 {2}Y 10\.000 {2}Z -1\.000/);
  const near = middle(await highlighted(page));
  await page.click("#line-10");
  const far = middle(await highlighted(page));
  assert(far.y < near.y - 50, "the slot at the greater Y is higher in the top view");

  await page.mouse.click(near.x, near.y);
  await assertPicked(page, 6);
  await page.mouse.click(far.x, far.y + 3);
  await assertPicked(page, 10);

  // Turning the part is no click.
  await page.mouse.move(near.x, near.y - 30);
  await page.mouse.down();
  await page.mouse.move(near.x, near.y);
  await page.mouse.up();
  await assertPicked(page, 10);
});

test("a path that the part hides takes no click", async (t) => {
  // Line 8 passes under the stock, which the unknown tool of this program cannot cut.
  const under = ["G21 G90", "T2 M6", "S12000 M3", "G0 X-5 Y20 Z5", "G0 Z0", "G0 Z-5", "G0 Z-30", "G0 X65"];
  const page = await open(t, under);
  await page.click("#look-top");
  await page.click("#line-8");
  const { x, y } = middle(await highlighted(page));
  await page.click("#line-1");
  await page.mouse.click(x, y);
  await assertPicked(page, 1);
  await page.uncheck("#show-part");
  await page.mouse.click(x, y);
  await assertPicked(page, 8);
});

test("the switch recolours the list, the legend and the path", async (t) => {
  const page = await open(t, SLOTS, { config: STOCK + TOOL + MODE, colorScheme: "dark" });
  const values = () => page.locator("#line-6 .value, #line-10 .value").allTextContents();
  assert.deepEqual(await values(), ["1.00 mm", "4.00 mm"]);
  let before = await pixels(page);
  for (const [name, title, value] of [
    ["Width", "Width of cut", /^(5\.9|6\.0)\d mm$/],
    ["Risk", "Chatter risk", /^\d+ %$/],
  ]) {
    await page.getByRole("radio", { name }).check();
    assert.equal(await page.textContent("#scale strong"), title);
    for (const shown of await values()) assert.match(shown, value);
    const after = await pixels(page);
    assert(changed(before, after) > 0.0005);
    before = after;
  }
});

test("comments and file names stay text", async (t) => {
  const markup = "<img src=x onerror=document.title=1>";
  const name = `${markup}<!--{{data}}{{style}}.nc`;
  const comments = [`(</script>${markup})`, "; {{data}} {{imports}} </style> $& &amp; Ø6 刀"];
  const page = await open(t, [...comments, ...SLOTS], { name });
  assert.equal(await page.textContent("h1"), name);
  assert((await page.title()).startsWith(name));
  for (const [index, comment] of comments.entries()) {
    await page.click(`#line-${index + 1}`);
    assert.equal(await page.textContent(`#line-${index + 1} code`), comment);
    assert.equal(await page.textContent("#details code"), comment);
  }
  assert.equal(await page.locator("img").count(), 0);
});

test("findings are folded, mark their lines and lead to them, on a phone", async (t) => {
  const plunges = Array.from({ length: 80 }, (_, i) => [`G0 X10 Y10 Z${(-0.1 * (i + 2)).toFixed(1)}`, "G0 Z5"]).flat();
  const lines = [...START, "G0 X10", ...Array(300).fill("(filler)"), ...plunges, "M30"];
  const page = await open(t, lines, { viewport: { width: 390, height: 800 } });
  assert.match(await page.textContent("#verdict"), /severe finding/);
  const group = page.locator("#findings details", { hasText: "Rapid through stock" });
  assert.equal(await group.locator("div button").count(), 3);
  await group.locator(".more").click();
  assert.equal(await group.locator("div button").count(), 53);
  await group.getByRole("button", { name: "Line 310 " }).click();
  await assertPicked(page, 310);
  assert.equal(await page.textContent("#line-310 .sign"), "◆");
  assert.match(await page.textContent("#details"), /Rapid through stock/);
  assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

for (const count of [200_000, 1_000_000]) {
  test(`${count} lines make a small page, and the last can be reached and picked`, async (t) => {
    // A million rows are taller than an element can be. Comments show that as well as moves, and sooner.
    const lines = [...START, "G1 Z-1 F600"];
    for (let i = 0; lines.length < count - 1; i++) {
      lines.push(count > 200_000 ? "()" : `X${((i % 5000) / 100).toFixed(2)} Y${(10 + i / 20_000).toFixed(4)}`);
    }
    const page = await open(t, [...lines, "G1 X65 Y35"]);
    await page.locator("#list").evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await page.click(`#line-${count}`);
    await assertPicked(page, count);
    assert((await highlighted(page)).length > 100);
    assert((await page.locator("*").count()) < 1000);

    await goTo(page, 123_456);
    await assertPicked(page, 123_456);
    for (const [key, line] of [
      ["ArrowDown", 123_457],
      ["Home", 1],
      ["ArrowUp", 1],
      ["End", count],
    ]) {
      await page.keyboard.press(key);
      await assertPicked(page, line);
    }
  });
}

test("without stock the path still shows, and what is unknown says so", async (t) => {
  const page = await open(t, SLOTS, { config: TOOL });
  assert.match(await page.textContent("#notice"), /No stock/);
  assert.match(await page.textContent("#verdict"), /not checked/);
  assert.match(await page.textContent("#missing"), /needs a stock/);
  assert(await page.getByRole("radio", { name: "Risk" }).isDisabled());
  assert.equal(await page.textContent("#line-6 .value"), "");
  await page.click("#line-6");
  assert((await highlighted(page)).length > 100);
});

test("without WebGL the rest works", async (t) => {
  const prepare = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind) {
      return kind === "2d" ? getContext.call(this, kind) : null;
    };
  };
  const page = await open(t, SLOTS, { prepare });
  assert.match(await page.textContent("#notice"), /no WebGL/);
  assert.match(await page.textContent("#missing"), /Chatter risk is unknown/);
  await page.getByRole("radio", { name: "Width" }).check();
  await page.click("#line-10");
  await assertPicked(page, 10);
});
