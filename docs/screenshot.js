// Makes docs/page.png. Run it from the repository's root, with `chromium` on PATH.

import { execFileSync } from "node:child_process";
import { launch } from "../tests/browser/chromium.js";

const QUERY = "let fun fact n = if n = 0 then 1 else n * fact (n - 1) in fact 2 end";

const binary = process.env.DOWNARROW ?? "target/debug/downarrow";
const html = execFileSync(binary, ["derive", "-s", "sml", "-f", "html", QUERY], { encoding: "utf8" });

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1040, height: 720 } });
await page.setContent(html);
await page.locator(".du-rule", { hasText: "Let" }).first().hover();
await page.getByRole("tooltip").waitFor();
await page.screenshot({ path: "docs/page.png" });
await browser.close();
