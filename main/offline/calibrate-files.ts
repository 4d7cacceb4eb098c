import { UserError } from "../../core/user-error.ts";
import { openAudio } from "../../media/containers/open-audio.ts";
import { readWhole } from "../../media/containers/whole-file.ts";
import { loadMicrophone, saveMicrophone } from "../../media/microphone-file.ts";
import { calibrate } from "../../microphone/calibration/calibrate.ts";
import type { Take } from "../../microphone/calibration/takes.ts";
import type { Calibration } from "../../microphone/encoder-design.ts";

export interface CalibrateOptions {
  /** A preset's name, or an array file. */
  readonly mic: string;
  /** One signal fed to all the preamplifiers. */
  readonly preamp?: string;
  /** For each capsule, the sweep from in front of it. The reference microphone is the last channel. */
  readonly capsules?: readonly string[];
  /** The sweep from the front, the left and above. The reference microphone is the last channel. */
  readonly axes?: readonly string[];
  readonly windowSeconds?: number;
  readonly force?: boolean;
}

/** Derives a calibration from recordings, and saves it as a file that stands for the microphone from then on. */
export async function calibrateFiles(
  output: string,
  { mic, preamp, capsules, axes, windowSeconds, force }: CalibrateOptions,
): Promise<Calibration> {
  const { array } = await loadMicrophone(mic);
  const count = array.capsules.length;
  if (!preamp && !capsules && !axes)
    throw new UserError("Calibration", "no recordings are given", "Give --preamp, --capsules or --axes");
  if (capsules && capsules.length !== count)
    throw new UserError(
      "--capsules",
      `${capsules.length} recordings are given for ${count} capsules`,
      "Give one for each",
    );
  if (axes && axes.length !== 3)
    throw new UserError(
      "--axes",
      `${axes.length} recordings are given`,
      "Give three: from the front, the left and above",
    );

  let sampleRate = 0;
  const read = async (path: string, needsReference = true): Promise<Take> => {
    const reader = await openAudio(path);
    const planes = await readWhole(path, reader);
    sampleRate ||= reader.sampleRate;
    if (reader.sampleRate !== sampleRate)
      throw new UserError(
        path,
        `it is at ${reader.sampleRate} Hz, and the others at ${sampleRate} Hz`,
        "Record all alike",
      );
    if (planes.length === count + 1 || (planes.length === count && !needsReference)) return { path, planes };
    throw new UserError(
      path,
      `it has ${planes.length} channels`,
      `Record the ${count} capsules, and the reference microphone as channel ${count + 1}`,
    );
  };
  const readAll = async (paths?: readonly string[]): Promise<Take[] | undefined> => {
    const takes: Take[] = [];
    for (const path of paths ?? []) takes.push(await read(path));
    return paths && takes;
  };
  const takes = {
    preamp: preamp ? await read(preamp, false) : undefined,
    capsules: await readAll(capsules),
    axes: await readAll(axes),
  };
  const calibration = calibrate(array, { ...takes, sampleRate, windowSeconds });
  const inputs = [mic, ...(preamp ? [preamp] : []), ...(capsules ?? []), ...(axes ?? [])];
  await saveMicrophone(
    output,
    { array: { ...array, name: `${array.name.replace(/, calibrated$/, "")}, calibrated` }, calibration },
    { force, inputs },
  );
  return calibration;
}
