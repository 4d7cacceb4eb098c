import { parse } from "csv-parse/sync";
import { UserError } from "../../core/user-error.ts";
import { parseDecimal, quoted } from "./text-file.ts";

export interface NumberRow {
  /** In the file, from 1. */
  readonly line: number;
  /** In the order of the columns asked for. */
  readonly values: readonly number[];
}

export interface TableOptions {
  /** Each column's name, then any others that it goes by. */
  readonly columns: readonly (readonly string[])[];
  /** Whether a file of bare numbers is taken in the order of `columns`. */
  readonly headerOptional: boolean;
}

/** Semicolons and tabs come first, since a file that has them may use commas as decimal marks. */
function delimiterOf(line: string): string {
  const unquoted = line.replace(/"[^"]*"/g, "");
  return [";", "\t", "|", ","].find((mark) => unquoted.includes(mark)) ?? " ";
}

function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === " ") return line.trim().split(/\s+/);
  if (!line.includes('"')) return line.split(delimiter).map((cell) => cell.trim());
  try {
    return (parse(line, { delimiter, trim: true, relax_quotes: true })[0] ?? []).map((cell) => cell.trim());
  } catch {
    // An unclosed quote. As one cell, the line is reported like any other that holds no numbers.
    return [line];
  }
}

/** Reads named columns of numbers from CSV as spreadsheets and people write it. Other columns are ignored. */
export function readNumberTable(path: string, lines: readonly string[], options: TableOptions): NumberRow[] {
  const names = options.columns.map(([name]) => name);
  const filled = lines
    .map((text, index) => ({ text, line: index + 1 }))
    .filter(({ text }) => /[^\s,;|"]/.test(text) && !/^sep=.$/i.test(text));
  // A spreadsheet's error, such as #DIV/0!, is a bad value and no comment.
  const isComment = (text: string): boolean => /^\s*(#(?!N\/A|[A-Z/0]+[!?]|#+[,;\t])|\/\/)/.test(text);
  const titlesOf = (text: string): string[] => cellsOf(text.replace(/^\s*#/, ""), delimiterOf(text));
  const columnsIn = (text: string): number[] => {
    const words = titlesOf(text).map((title) => /^[a-z]*/.exec(title.toLowerCase())?.[0] ?? "");
    return options.columns.map((aliases) => words.findIndex((word) => aliases.includes(word)));
  };

  // A title may stand above the header, but no row of numbers.
  const firstNumbers = filled.findIndex(
    ({ text }) => !isComment(text) && !Number.isNaN(parseDecimal(titlesOf(text)[0])),
  );
  const header = filled
    .slice(0, firstNumbers < 0 ? 20 : firstNumbers)
    .findLast(({ text }) => !columnsIn(text).includes(-1));
  const body = filled.filter(({ text, line }) => line > (header?.line ?? 0) && !isComment(text));
  const usage = `Start it with the line ${names.join(",")}`;
  if (!header && !options.headerOptional)
    throw new UserError(path, `no line names the columns ${names.join(", ")}`, usage);
  if (body.length === 0) throw new UserError(path, "it has no rows", `${usage}, and put a row under it`);

  const delimiter = delimiterOf((header ?? body[0]).text);
  const positions = header ? columnsIn(header.text) : names.map((_, index) => index);
  const titles = header ? titlesOf(header.text) : [];
  const foreignUnit = positions.map((at) => titles[at] ?? "").find((title) => /[^a-z](rad|ms|milli)/i.test(title));
  if (foreignUnit)
    throw new UserError(path, `the column ${quoted(foreignUnit)} is in another unit`, "Use degrees and seconds");
  const widthOf = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;
  // A headerless row may add one value, a distance, and no more.
  const maxWidth = header ? titles.length : names.length + 1;

  return body.map(({ text, line }) => {
    const cells = cellsOf(text, delimiter);
    if (widthOf(cells) > maxWidth) {
      const problem = `line ${line} has ${widthOf(cells)} values where at most ${maxWidth} belong`;
      throw new UserError(path, problem, "With decimal commas, separate the columns by semicolons");
    }
    const values = positions.map((position, column) => {
      const cell = cells[position] ?? "";
      const value = parseDecimal(cell.replace(/°$/, ""));
      if (!Number.isNaN(value)) return value;
      const found = cell === "" ? "nothing" : quoted(cell);
      const remedy = header ? "Put a number there" : `${usage}, or keep to numbers`;
      throw new UserError(path, `line ${line} has ${found} for ${names[column]}`, remedy);
    });
    return { line, values };
  });
}
