// Runs sandboxed. The page gets these five functions, and never `ipcRenderer` or an IPC event.
import { contextBridge, ipcRenderer, webUtils } from "electron";
import type { DesktopBridge } from "../../protocol/index.ts";
import { CHANNELS } from "./channels.ts";

const bridge: DesktopBridge<Parameters<typeof webUtils.getPathForFile>[0]> = {
  connect(onEvent) {
    ipcRenderer.on(CHANNELS.event, (_, event) => onEvent(event));
    ipcRenderer.send(CHANNELS.connect);
  },
  send: (request) => ipcRenderer.send(CHANNELS.request, request),
  chooseFiles: (options) => ipcRenderer.invoke(CHANNELS.chooseFiles, options),
  pathOf: (file) => webUtils.getPathForFile(file),
  onMenu(listener) {
    ipcRenderer.on(CHANNELS.menu, (_, action) => listener(action));
  },
};

contextBridge.exposeInMainWorld("periphon", bridge);
