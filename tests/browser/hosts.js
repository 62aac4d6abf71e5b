// The playground's two hosts, and the programs that tests run.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

export const DOWNARROW = process.env.DOWNARROW ?? "target/debug/downarrow";

export function onPath(name) {
  const path = process.env.PATH.split(delimiter)
    .map((directory) => join(directory, name))
    .find(existsSync);
  if (!path) throw new Error(`there is no \`${name}\` on PATH`);
  return path;
}

/** Starts `downarrow serve` on a free port. */
export async function serve() {
  const child = spawn(DOWNARROW, ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
  for await (const url of createInterface(child.stdout)) return { url, child };
  throw new Error("downarrow serve printed no URL");
}

/** The single file. */
export function builtPage() {
  const path = process.env.DOWNARROW_PAGE ?? "target/playground.html";
  if (!existsSync(path)) throw new Error(`there is no page yet: run tools/build-page ${path}`);
  return { url: pathToFileURL(path).href };
}

/** A fragment with these keys. */
export function link(keys) {
  return `#${new URLSearchParams({ v: 1, ...keys })}`;
}
