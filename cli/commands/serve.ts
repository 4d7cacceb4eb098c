import { serveWindow } from "../../main/hosts/browser/server.ts";
import { Session } from "../../main/session/session.ts";
import { defaultSettingsFolder } from "../../main/settings/storage.ts";
import { type ReadingFlags, readingOf } from "../flags/field-options.ts";
import { aborted, interruption, print, say } from "../terminal.ts";

export interface ServeFlags extends ReadingFlags {
  readonly port?: number;
  readonly open?: boolean;
}

export async function serve(path: string | undefined, flags: ServeFlags): Promise<void> {
  const { port, open } = flags;
  const { format, headLocked, parts, mic, shape } = readingOf(flags);
  const interrupted = interruption();
  const session = await Session.create({ settingsFolder: defaultSettingsFolder() });
  try {
    if (mic) await session.run({ type: "setMicrophone", mic });
    if (path !== undefined)
      await session.run({
        type: "open",
        paths: [path],
        play: false,
        format,
        headLocked,
        parts: parts && [...parts],
        raw: mic && true,
      });
    await session.run({ type: "setShape", shape });
    const host = await serveWindow(session, port);
    print(host.url);
    say("Open that address in a browser on this computer. Ctrl-C quits.");
    if (open) {
      const { default: openBrowser } = await import("open");
      const failed = (): void => say("No browser could be started, so open the address yourself.");
      await openBrowser(host.url).then((browser) => browser.on("error", failed), failed);
    }
    await aborted(interrupted);
    await host.close();
  } finally {
    await session.close();
  }
}
