import { UserError } from "../../core/user-error.ts";
import type { TrackerDriver } from "./driver.ts";
import { RAZOR } from "./razor.ts";
import { SerialLink } from "./serial-link.ts";

/** The driver for an address of the form KIND:PLACE, such as `razor:/dev/ttyUSB0`. Nothing is opened yet. */
export function driverFor(address: string): TrackerDriver {
  const [, kind, place] = /^([^:]*):(.+)$/.exec(address) ?? [];
  if (kind?.toLowerCase() === "razor") return new SerialLink(place, RAZOR);
  throw new UserError(
    `Tracker "${address}"`,
    "it names no known kind and port",
    "Write it as razor:PORT, such as razor:COM3",
  );
}
