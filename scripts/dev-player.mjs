// The player that `npm run dev` starts. Its settings are its own, so that trying things out leaves the user's alone.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

/** @type {typeof import("../index.ts")} */
const { Session, serveWindow } = await import(pathToFileURL(resolve("dist/index.js")).href);

const settingsFolder = process.env.PERIPHON_CONFIG_DIR || "node_modules/.cache/periphon/dev-settings";
const session = await Session.create({ settingsFolder });
const host = await serveWindow(session, Number(process.argv[2]), {
  token: process.env.PERIPHON_DEV_TOKEN,
  reread: true,
});
process.send?.(host.url);
// Ctrl-C reaches this process too. It waits for its parent to let go.
process.on("SIGINT", () => {});
process.on("disconnect", () => host.close().then(() => session.close()));
