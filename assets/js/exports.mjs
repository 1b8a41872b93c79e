// Tables, downloads and the clipboard.

import { markerShapes } from "./handles.mjs";
import { $, api, make, post, themed, toast } from "./page.mjs";
import { query, state } from "./state.mjs";

const ROWS_AT_A_TIME = 250;
const LEGEND = { showlegend: true, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" } };
const request = (card, as) => post("export", { query: query(new Set()), plot: card.dataset.plot, as });
export const linkWith = (flags) => location.origin + location.pathname + query(flags);

export async function showTable(card) {
  const holder = $(".table", card);
  const wanted = state.about && query(new Set());
  if (!$(".data", card).open || card.dataset.state !== "ready" || holder.dataset.query === wanted) return;
  holder.dataset.query = wanted;
  try {
    const [header, ...rows] = await (await request(card, "table")).json();
    if (holder.dataset.query !== wanted) return;
    const short = (cell, column) => (column && cell ? `${Number(Number(cell).toPrecision(6))}` : cell);
    const body = make("tbody");
    const more = make("button", { type: "button" }, "More rows");
    more.onclick = () => {
      const cells = (row) => row.map((cell, column) => make("td", {}, short(cell, column)));
      body.append(...rows.splice(0, ROWS_AT_A_TIME).map((row) => make("tr", {}, ...cells(row))));
      more.hidden = !rows.length;
    };
    more.onclick();
    const head = make("thead", {}, make("tr", {}, ...header.map((name) => make("th", { scope: "col" }, name))));
    holder.replaceChildren(make("table", {}, head, body), more);
  } catch {
    delete holder.dataset.query;
    holder.textContent = "The table could not be loaded. Close this and open it again.";
  }
}

export async function exportPlot(card, as) {
  if (card.dataset.state !== "ready") return toast("This plot is not finished yet.");
  const name = `bethedge-${state.about.view}-${card.dataset.plot}`;
  try {
    if (as === "python") return await copy(await (await request(card, as)).text(), "Python code");
    if (as === "csv") {
      const href = URL.createObjectURL(await (await request(card, as)).blob());
      make("a", { href, download: `${name}.csv` }).click();
      return setTimeout(() => URL.revokeObjectURL(href), 60000);
    }
    const { data, layout } = $(".js-plotly-plot", card);
    const shapes = [...(layout.shapes ?? []), ...markerShapes(card, themed("--muted"))];
    const size = { width: 800, height: 540, scale: as === "png" ? 2 : 1 };
    await Plotly.downloadImage({ data, layout: { ...layout, shapes, ...LEGEND } }, { format: as, filename: name, ...size });
  } catch (error) {
    toast(`That did not work: ${error.message}`);
  }
}

export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served over plain HTTP to a classroom has no clipboard API.
    const focused = document.activeElement;
    const area = (focused.closest("dialog") ?? document.body).appendChild(make("textarea", { value: text }));
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    focused.focus();
    if (!copied) return toast("The browser did not allow copying.");
  }
  toast(`${what} copied.`);
}

export function share() {
  const link = linkWith(new Set([...state.flags].filter((flag) => flag === "hold")));
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  $("#share-link").textContent = link;
  $("#share-hint").textContent = local
    ? "This address works on this computer only. For a class, start bethedge with --host 0.0.0.0 and open it by this computer's name."
    : "";
  $("#qr").src = api(`qr.svg?${new URLSearchParams({ link })}`);
  $("#share").showModal();
}
