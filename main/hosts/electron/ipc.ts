import { type BrowserWindow, dialog, type IpcMainEvent, type IpcMainInvokeEvent, ipcMain } from "electron";
import * as z from "zod";
import type { FileDialogOptions, SessionEvent } from "../../protocol/index.ts";
import type { Session } from "../../session/session.ts";
import { CHANNELS } from "./channels.ts";
import { WINDOW_URL } from "./window.ts";

const dialogSchema: z.ZodType<FileDialogOptions> = z.object({
  title: z.string(),
  mode: z.enum(["open", "open-many", "save"]),
  kind: z.object({ name: z.string(), extensions: z.array(z.string()) }),
  suggestion: z.string().optional(),
});

async function chooseFiles(
  window: BrowserWindow,
  { title, mode, kind, suggestion }: FileDialogOptions,
): Promise<string[]> {
  const filters = [{ name: kind.name, extensions: [...kind.extensions] }];
  if (mode === "save") {
    const properties = ["createDirectory" as const, "showOverwriteConfirmation" as const];
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      title,
      filters,
      defaultPath: suggestion,
      properties,
    });
    return canceled ? [] : [filePath];
  }
  const { filePaths } = await dialog.showOpenDialog(window, {
    title,
    filters: [...filters, { name: "All files", extensions: ["*"] }],
    properties: mode === "open-many" ? ["openFile", "multiSelections"] : ["openFile"],
  });
  return filePaths;
}

/** Carries the protocol between the session and the window's own page, and answers no one else. */
export function connectWindow(window: BrowserWindow, session: Session): void {
  const isOurs = ({ sender, senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    !window.isDestroyed() && sender === window.webContents && senderFrame?.url === WINDOW_URL;
  const send = (event: SessionEvent): void => {
    // A hidden window has no use for meters.
    if (window.isDestroyed() || (event.type === "live" && window.isMinimized())) return;
    window.webContents.send(CHANNELS.event, event);
  };
  let unsubscribe = (): void => {};

  // A page that is loaded again connects again, and gets the whole state.
  ipcMain.on(CHANNELS.connect, (event) => {
    if (!isOurs(event)) return;
    unsubscribe();
    unsubscribe = session.subscribe(send);
  });
  ipcMain.on(CHANNELS.request, (event, request: unknown) => {
    if (isOurs(event)) void session.answer(request).then(send);
  });
  ipcMain.handle(CHANNELS.chooseFiles, (event, options: unknown) =>
    isOurs(event) ? chooseFiles(window, dialogSchema.parse(options)) : [],
  );
}
