import { Dialog } from "../controls/dialog.tsx";
import { Facts } from "../controls/panel.tsx";
import { SHORTCUTS } from "../keys.ts";
import { showDialog } from "../state/ui.ts";

const MODIFIER = navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl";

const ROWS: readonly (readonly [string, readonly string[]])[] = [
  ...SHORTCUTS.map(({ does, keys }) => [does, Object.values(keys).map(([label]) => label)] as const),
  ["Open", [`${MODIFIER} O`]],
  ["Export", [`${MODIFIER} E`]],
  ["Undo in the equaliser", [`${MODIFIER} Z`]],
  ["Width of the focused band", ["PgUp", "PgDn"]],
];

export function KeysDialog() {
  const facts = Object.fromEntries(
    ROWS.map(([does, labels]) => [does, labels.map((label) => <kbd key={label}>{label}</kbd>)]),
  );
  return (
    <Dialog title="Keys" className="wide" onClose={() => showDialog(null)}>
      <Facts className="keys" facts={facts} />
    </Dialog>
  );
}
