// Drives the pages that the command writes. MANYTESTS and CHROMIUM name the two programs.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "manytests-"));
const data = (name) => fileURLToPath(new URL(`../../../../data/${name}`, import.meta.url));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

const run = (...words) => execFileSync(process.env.MANYTESTS, words, { cwd: folder, stdio: "pipe", encoding: "utf8" });

/** Writes a table whose first tenth of the rows are real effects. */
function table(name, rows, label = (row) => `g${row}`) {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const line = (_, row) => {
    const p = row < rows / 10 ? uniform() ** 3 / 300 : uniform();
    const effect = row % 97 === 5 ? "NA" : (uniform() - 0.5) * (1 - Math.log10(p));
    return `"${label(row).replaceAll('"', '""')}",${effect},${p}\n`;
  };
  writeFileSync(join(folder, name), `gene,logFC,p\n${Array.from({ length: rows }, line).join("")}`);
  return name;
}

/** Runs a job, and hands its page to `check`. The page may raise no error and fetch nothing. */
async function visit(job, check, settings = {}) {
  run(...job, "--report", "page.html", "--output", "results.csv");
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 }, ...settings });
  const [address, faults] = [pathToFileURL(join(folder, "page.html")).href, []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url() !== address && faults.push(request.url()));
  await page.goto(address);
  await check(page);
  await page.close();
  assert.deepEqual(faults, []);
}

async function verdict(page) {
  const found = (await page.textContent("#verdict")).replaceAll(",", "").match(/at least (\d+) of these (\d+)/);
  return found ? found.slice(1).map(Number) : [0, 0];
}

function bound(input, condition) {
  const [set] = JSON.parse(run("bound", ...input, "--select", condition, "--format", "json")).sets;
  return [set.true_at_least, set.size];
}

async function saved(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return readFileSync(await download.path(), "utf8");
}

const genes = table("genes.csv", 3000);

for (const [method, assume] of [["by", "any"], ["bh", "positive"], ["holm-sidak", "independent"]]) {
  test(`typed cut-offs give the command's numbers after ${method}`, () =>
    visit(["adjust", genes, "--method", method], async (page) => {
      const cases = [["1e-4", "0", "0", ""], ["0.01", "1", "0", "abs(logFC)"], ["1", "0.5", "1", "logFC"], ["0.002", "0.2", "-1", "logFC"]];
      for (const [p, effect, direction, column] of cases) {
        await page.fill("#p-cut", p);
        await page.fill("#effect-cut", effect);
        await page.selectOption("#direction", direction);
        const also = column && ` and ${column} ${direction === "-1" ? "<= -" : ">= "}${effect}`;
        const expected = bound([genes, "--assume", assume], `p <= ${p}${also}`);
        assert.ok(expected[0] > 0 && expected[0] < expected[1]);
        assert.deepEqual(await verdict(page), expected);
      }
    }));
}

test("dragging and the keyboard give the command's numbers under the run's permutations", () => {
  const golub = [data("golub.csv.gz"), "--samples", data("golub-samples.csv"), "--group", "type", "--permutations", "300", "--seed", "4"];
  return visit(["permute", ...golub, "--k", "5"], async (page) => {
    const seen = new Set([String(await verdict(page))]);
    const agrees = async () => {
      const [p, effect] = [await page.inputValue("#p-cut"), await page.inputValue("#effect-cut")];
      assert.deepEqual(await verdict(page), bound(golub, `p <= ${p} and abs(difference) >= ${effect}`));
      seen.add(String(await verdict(page)));
    };
    await page.locator("#chart").scrollIntoViewIfNeeded();
    for (const [handle, right, down] of [["#p-handle", 0, 40], ["#high-handle", 110, 0]]) {
      const { x, y } = await page.locator(handle).boundingBox();
      await page.mouse.move(x + 13, y + 13);
      await page.mouse.down();
      await page.mouse.move(x + 13 + right, y + 13 + down, { steps: 4 });
      await page.mouse.up();
      await agrees();
    }
    for (const [handle, key] of [["#p-handle", "PageUp"], ["#low-handle", "ArrowLeft"]]) {
      await page.press(handle, key);
      await agrees();
    }
    assert.equal(seen.size, 5);
  });
});

test("a cut-off that is no number is refused, and the last one stands", () =>
  visit(["bound", genes], async (page) => {
    const before = await verdict(page);
    for (const text of ["", "0,01", "2", "-1", "0x1", "1e-400"]) {
      await page.fill("#p-cut", text);
      assert.match(await page.textContent("#fault"), /from 1e-300 to 1. It is still 0.001/);
      assert.deepEqual(await verdict(page), before);
    }
  }));

test("markup and formulas stay text in the page, the search and the CSV", () => {
  const names = ["</script><script>window.ran=1</script>", "<img src=x onerror=window.ran=1>", "<!--<script>",
    '=SUM(A1),"x"', "@é", "+", "-"];
  const file = table("<b>.csv", names.length, (row) => names[row]);
  writeFileSync(join(folder, file), readFileSync(join(folder, file), "utf8").replace("gene,logFC", "=<i>,<u>"));
  return visit(["bound", file, "--effect", "<u>", "--by", "1"], async (page) => {
    await page.fill("#p-cut", "1");
    assert.deepEqual((await page.locator("#selection td:first-child").allTextContents()).sort(), [...names].sort());
    assert.equal(await page.locator("img, i, u, h1 *, .quiet b").count(), 0);
    assert.equal(await page.evaluate(() => window.ran), undefined);
    const csv = await saved(page);
    for (const part of ["'=<i>,<u>,p_value\n", '\n"\'=SUM(A1),""x""",', "\n'@é,", "\n+,", "\n-,",
      `\n${names[0]},`]) assert.ok(csv.includes(part), part);
    await page.fill("#search", "ONERROR");
    assert.deepEqual(await page.locator("#selection td:first-child").allTextContents(), [names[1]]);
  });
});

test("the saved rows have the digits of the command's own results, however small", () => {
  writeFileSync(join(folder, "tiny.csv"), "id,p\na,0.012345678901234567\nb,2.5e-400\nc,0\nd,NA\n");
  return visit(["adjust", "tiny.csv", "--method", "bonferroni"], async (page) => {
    const adjusted = Number(readFileSync(join(folder, "results.csv"), "utf8").split("\n")[1].split(",")[2]);
    const expected = `id,p_value,p_adjusted,rejected\nc,0,0,true\nb,2.5e-400,7.5e-400,true\na,0.012345678901234567,${adjusted},true\n`;
    assert.equal(await saved(page), expected);
  });
});

test("without JavaScript the answer and five charts show", () =>
  visit(["adjust", genes, "--method", "bh"], async (page) => {
    assert.match(await page.textContent("h1"), /^\d+ of 3000 tests are significant/);
    assert.equal(await page.locator("svg:visible").count(), 5);
    assert.equal(await page.locator("input:visible, button:visible").count(), 0);
    const [found, size, p] = (await page.textContent("#still .verdict")).match(/least (\d+) of the (\d+) .* most (\S+) are/).slice(1);
    assert.deepEqual([Number(found), Number(size)], bound([genes, "--assume", "positive"], `p <= ${p}`));
  }, { javaScriptEnabled: false }));

test("it fits a phone", () =>
  visit(["discrete", data("side-effects.csv"), "--fisher", "2,3,4,5"], async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  }, { viewport: { width: 340, height: 700 } }));

test("a million rows make a small page, which says when a selection passes those it holds", () => {
  const large = table("large.csv", 1e6);
  return visit(["adjust", large, "--method", "bh", "--only-rejected"], async (page) => {
    assert.ok(statSync(join(folder, "page.html")).size < 5e6);
    await page.fill("#p-cut", "1e-4");
    assert.deepEqual(await verdict(page), bound([large, "--assume", "positive"], "p <= 1e-4"));
    assert.ok(await page.isHidden("#reach"));
    await page.fill("#p-cut", "0.5");
    assert.ok(await page.isVisible("#reach"));
    assert.ok((await verdict(page))[0] <= bound([large, "--assume", "positive"], "p <= 0.5")[0]);
  });
});
