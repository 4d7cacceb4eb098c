import { readdir } from "node:fs/promises";
import type { SerialPortInfo } from "../../protocol/state.ts";

/** Serial ports, with USB ones first. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  const { SerialPort } = await import("serialport");
  try {
    const ports = await SerialPort.list();
    return ports
      .toSorted((a, b) => Number(Boolean(b.vendorId)) - Number(Boolean(a.vendorId)))
      .map(({ path, manufacturer }) => ({ path, description: manufacturer ?? "" }));
  } catch (error) {
    // On Linux the library asks udevadm, which containers and small systems lack. The device files tell enough.
    if (process.platform !== "linux") throw error;
    const names = (await readdir("/dev")).filter((name) => /^(ttyUSB|ttyACM|rfcomm)\d+$/.test(name));
    return names.map((name) => ({ path: `/dev/${name}`, description: "" }));
  }
}
