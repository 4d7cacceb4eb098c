import { Download } from "lucide-react";
import { createElement, memo, type ReactNode } from "react";
import { drawPlot } from "../../lab/plot/draw.ts";
import { SIZE, type SvgNode } from "../../lab/plot/drawing.ts";
import { cellText, type Report, type Table } from "../../lab/report.ts";
import type { ToolName } from "../../lab/tools.ts";
import { Button } from "../controls/button.tsx";
import { Facts, Panel } from "../controls/panel.tsx";
import { chooseFiles } from "../file-actions.ts";
import { act } from "../state/session.ts";

const elementOf = (item: SvgNode | string): ReactNode =>
  typeof item === "string" ? item : createElement(item.tag, item.attributes, ...item.children.map(elementOf));

function Rows({ title, columns, rows }: Omit<Table, "key">) {
  const line = (tag: string, cells: readonly string[]): ReactNode =>
    createElement("tr", null, ...cells.map((cell) => createElement(tag, null, cell)));
  return (
    <table aria-label={title}>
      <thead>{line("th", Object.values(columns))}</thead>
      {createElement(
        "tbody",
        null,
        ...rows.map((row) =>
          line(
            "td",
            Object.keys(columns).map((key) => cellText(row[key])),
          ),
        ),
      )}
    </table>
  );
}

export const ReportView = memo(({ tool, report }: { tool: ToolName; report: Report }) => {
  const saver = (format: "csv" | "svg" | "json", table?: string) => {
    const save = async (): Promise<void> => {
      const suggestion = `${tool}${table ? ` ${table}` : ""}.${format}`;
      const [path] = await chooseFiles({
        title: "Save the result",
        mode: "save",
        kind: { name: format.toUpperCase(), extensions: [format] },
        suggestion,
      });
      if (path) await act({ type: "saveReport", tool, path, format, table, replace: true });
    };
    return (
      <Button kind="quiet" icon={Download} onClick={save}>
        {format.toUpperCase()}
      </Button>
    );
  };
  const facts = Object.fromEntries(Object.values(report.facts).map(([heading, value]) => [heading, cellText(value)]));
  return (
    <Panel
      title={report.title}
      className="report"
      tools={
        <>
          {saver("svg")}
          {saver("json")}
        </>
      }
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div className="sheet" tabIndex={0}>
        {report.warnings.map((warning) => (
          <p key={warning} className="caution">
            {warning}.
          </p>
        ))}
        <Facts className="lab-facts" facts={facts} />
        <div className="plots">
          {report.plots.map((plot) => (
            <svg key={plot.title} role="img" aria-label={plot.title} viewBox={`0 0 ${SIZE.width} ${SIZE.height}`}>
              {elementOf(drawPlot(plot))}
            </svg>
          ))}
        </div>
        {report.tables.map(({ key, ...table }) => (
          <div key={key}>
            <div className="row">
              <h3>{table.title}</h3>
              {table.long && <span className="muted">{table.rows.length} rows</span>}
              {saver("csv", key)}
            </div>
            {!table.long && <Rows {...table} />}
          </div>
        ))}
      </div>
    </Panel>
  );
});
