import { useCallback, useEffect, useState } from "react";
import { messageOf } from "../../core/user-error.ts";
import type { FolderListing } from "../../main/protocol/index.ts";
import { ask } from "../state/session.ts";

interface Folder {
  readonly listing: FolderListing | null;
  readonly problem: string;
  /** Shows another folder. If that cannot be read, this one stays and `problem` says why. */
  go(path: string | null): Promise<void>;
}

/** A folder on the player's disk. Null starts where the last recording was. */
export function useFolder(start: string | null): Folder {
  const [listing, setListing] = useState<FolderListing | null>(null);
  const [problem, setProblem] = useState("");
  const go = useCallback(async (path: string | null) => {
    try {
      setListing(await ask({ type: "listFolder", path }));
      setProblem("");
    } catch (error) {
      setProblem(messageOf(error));
    }
  }, []);
  useEffect(() => void go(start), [go, start]);
  return { listing, problem, go };
}
