import { Pause, Play } from "lucide-react";
import type { BlindTestState } from "../../main/protocol/index.ts";
import { Button } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { togglePlaying } from "../player-actions.ts";
import { act, useSession } from "../state/session.ts";

const end = (useWinner: boolean): unknown => act({ type: "endBlindTest", useWinner });

function Trial({ trial, trials, hearing }: BlindTestState) {
  const playing = useSession((state) => state.playing);
  return (
    <>
      <p className="muted">
        Switch as often as you like, and turn your head. Which puts the sound further outside your head, with front,
        back and height where they belong?
      </p>
      <div className="sides">
        {(["x", "y"] as const).map((side) => (
          <Button
            key={side}
            aria-pressed={side === hearing}
            aria-label={`Hear ${side.toUpperCase()}`}
            onClick={() => act({ type: "hearBlind", side })}
          >
            {side.toUpperCase()}
          </Button>
        ))}
      </div>
      <div className="row even">
        <Button onClick={() => act({ type: "preferBlind", side: "x" })}>X is better</Button>
        <Button onClick={() => act({ type: "preferBlind", side: "neither" })}>Can't tell</Button>
        <Button onClick={() => act({ type: "preferBlind", side: "y" })}>Y is better</Button>
      </div>
      <div className="row">
        <Button kind="quiet" icon={playing ? Pause : Play} onClick={togglePlaying}>
          {playing ? "Pause" : "Play"}
        </Button>
        <p className="muted push" role="status">
          Trial {trial} of {trials}. Loudness is matched. B switches.
        </p>
      </div>
    </>
  );
}

function Ranking({ ranking }: { ranking: NonNullable<BlindTestState["ranking"]> }) {
  const [first, second] = ranking;
  const clear = first.wins === first.trials || first.wins - second.wins > 0.7 * first.trials;
  return (
    <>
      <ol className="ranking">
        {ranking.map(({ name, wins, trials }, place) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: two files may share a name, and the list never changes
          <li key={place}>
            <span>{name}</span>
            <span className="muted">
              preferred in {wins} of {trials}
            </span>
          </li>
        ))}
      </ol>
      <p className="muted">
        {clear
          ? "Your choices agree with each other."
          : "So small a lead can be chance. Try again with another recording."}
      </p>
      <div className="row end">
        <Button onClick={() => end(false)}>Keep what I had</Button>
        <Button kind="primary" disabled={first.wins === second.wins} onClick={() => end(true)}>
          Use the winner
        </Button>
      </div>
    </>
  );
}

export function BlindTestDialog({ test }: { test: BlindTestState }) {
  return (
    <Dialog title={test.ranking ? "Your preferences" : "Blind test"} onClose={() => end(false)}>
      {test.ranking ? <Ranking ranking={test.ranking} /> : <Trial {...test} />}
    </Dialog>
  );
}
