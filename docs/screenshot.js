// Makes docs/page.png. Run it from the repository's root, with `chromium` on PATH.

import { execFileSync } from "node:child_process";
import { launch } from "../tests/browser/chromium.js";

const QUERY = "x := 2; ans := 1; while x (ans := ans * x; x := x + -1)";

const binary = process.env.DOWNARROW ?? "target/debug/downarrow";
const html = execFileSync(binary, ["derive", "-s", "imp", "-f", "html", QUERY], { encoding: "utf8" });

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1040, height: 830 } });
await page.setContent(html);
await page.locator(".du-rule", { hasText: "While" }).first().hover();
await page.getByRole("tooltip").waitFor();
await page.screenshot({ path: "docs/page.png" });
await browser.close();
