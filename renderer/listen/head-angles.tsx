import { useShallow } from "zustand/react/shallow";
import { anglesOfPose } from "../../ambisonics/rotation/pose.ts";
import { Facts } from "../controls/panel.tsx";
import { signed } from "../format.ts";
import { useLive } from "../state/session.ts";

export function HeadAngles({ className }: { className: string }) {
  const facts = useLive(
    useShallow(({ pose }) => {
      const { yaw, pitch, roll } = anglesOfPose(pose);
      return { Yaw: `${signed(yaw)}°`, Pitch: `${signed(pitch)}°`, Roll: `${signed(roll)}°` };
    }),
  );
  return <Facts className={className} facts={facts} />;
}
