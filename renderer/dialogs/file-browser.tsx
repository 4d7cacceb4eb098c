import { ArrowUp, File, Folder } from "lucide-react";
import { type MouseEvent, type SubmitEvent, useState } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { Switch } from "../controls/fields.tsx";
import { baseName, sizeText } from "../format.ts";
import { ask } from "../state/session.ts";
import type { FileRequest } from "../state/ui.ts";
import { useFolder } from "./use-folder.ts";

const folderOf = (path: string): string | null => /^(.*[\\/])[^\\/]*$/.exec(path)?.[1] ?? null;

const isAbsolute = (path: string): boolean => /^([\\/~]|[a-z]:)/i.test(path);

/** The file chooser of the browser window. It lists the player's own disk, so nothing is uploaded. */
export function FileBrowser({ request: { title, mode, kind, suggestion = "", answer } }: { request: FileRequest }) {
  const { listing, problem, go } = useFolder(folderOf(suggestion));
  const [name, setName] = useState(baseName(suggestion));
  const [selected, setSelected] = useState<readonly string[]>([]);
  const [showAll, setShowAll] = useState(false);
  const [replacing, setReplacing] = useState<string | null>(null);
  const fits = (file: string): boolean =>
    kind.extensions.some((extension) => file.toLowerCase().endsWith(`.${extension}`));
  const entries = listing?.entries.filter((entry) => entry.bytes === null || showAll || fits(entry.name)) ?? [];

  const enter = (path: string | null): void => {
    setSelected([]);
    setReplacing(null);
    void go(path);
  };
  const select = (path: string, { ctrlKey, metaKey, shiftKey }: MouseEvent): void => {
    const paths = entries.map((entry) => entry.path);
    const [from, to] = [paths.indexOf(selected[0]), paths.indexOf(path)].sort((a, b) => a - b);
    const many = mode === "open-many";
    const toggled = selected.includes(path) ? selected.filter((other) => other !== path) : [...selected, path];
    const chosen =
      many && shiftKey && from >= 0 ? paths.slice(from, to + 1) : many && (ctrlKey || metaKey) ? toggled : [path];
    setSelected(chosen);
    setReplacing(null);
    setName(chosen.length === 1 ? baseName(chosen[0]) : "");
  };
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (selected.length > 1) return answer([...selected]);
    const typed = isAbsolute(name) ? name : `${listing?.path}${listing?.separator}${name}`;
    const list = (path: string | null) => ask({ type: "listFolder", path }).catch(() => null);
    if (await list(typed)) {
      setName(baseName(suggestion));
      return enter(typed);
    }
    const parent = await list(folderOf(typed));
    const file = mode === "save" && !fits(typed) ? `${baseName(typed)}.${kind.extensions[0]}` : baseName(typed);
    const path = parent ? `${parent.path}${parent.separator}${file}` : typed;
    // Some disks ignore case, and a name that is not listed may still be there.
    const mayExist =
      parent &&
      (parent.omitted > 0 ||
        file.startsWith(".") ||
        parent.entries.some((entry) => entry.name.toLowerCase() === file.toLowerCase()));
    if (mode === "save" && mayExist && replacing !== path) setReplacing(path);
    else answer([path]);
  };

  return (
    <Dialog title={title} className="wide file-browser" onClose={() => answer([])}>
      <div className="row">
        <IconButton
          icon={ArrowUp}
          label="Up one folder"
          disabled={!listing?.parent}
          onClick={() => enter(listing?.parent ?? null)}
        />
        <p className="title">{listing?.path}</p>
        <span className="push">
          <Switch label="All files" checked={showAll} onChange={setShowAll} />
        </span>
      </div>
      <div className="folders">
        <ul className="list" aria-label="Places">
          {listing?.places.map((place) => (
            <li key={place.path} aria-current={place.path === listing.path}>
              <button type="button" className="item" onClick={() => enter(place.path)}>
                {place.name}
              </button>
            </li>
          ))}
        </ul>
        <ul className="list files" aria-label="Files">
          {entries.map(({ name: entryName, path, bytes }) => (
            <li key={path} aria-current={selected.includes(path)}>
              <button
                type="button"
                className="item"
                onClick={(event) => (bytes === null ? enter(path) : select(path, event))}
                onDoubleClick={() => bytes !== null && mode !== "save" && answer([path])}
              >
                {bytes === null ? <Folder size={15} aria-label="Folder" /> : <File size={15} aria-hidden="true" />}
                <span className="title">{entryName}</span>
                <span className="muted push">{bytes !== null && sizeText(bytes)}</span>
              </button>
            </li>
          ))}
          {listing && entries.length === 0 && <li className="muted empty">Nothing of this kind here.</li>}
          {listing && listing.omitted > 0 && (
            <li className="muted empty">{listing.omitted} more are not listed. Type the name.</li>
          )}
        </ul>
      </div>
      <p className="caution" role="alert">
        {replacing ? `${baseName(replacing)} already exists. Replace it?` : problem}
      </p>
      <form className="row" onSubmit={submit}>
        <input
          data-first
          aria-label="File name or path"
          placeholder={selected.length > 1 ? `${selected.length} files` : "File name, or a whole path"}
          spellCheck={false}
          value={name}
          onChange={({ target }) => {
            setName(target.value);
            setSelected([]);
            setReplacing(null);
          }}
        />
        <Button onClick={() => answer([])}>Cancel</Button>
        <Button
          type="submit"
          kind="primary"
          disabled={!isAbsolute(name) && (!listing || (name === "" && selected.length === 0))}
        >
          {mode !== "save" ? "Open" : replacing ? "Replace" : "Save"}
        </Button>
      </form>
    </Dialog>
  );
}
