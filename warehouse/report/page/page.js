// Draws each <figure> from the entry of `figures` at the same position.
const { config, specs, figures } = JSON.parse(document.getElementById("charts").textContent);
const PICTURE_WIDTH = specs.picture.vconcat[0].width;
const PICTURE_HEIGHT = 300;
const PNG_SCALE = 3;
const RESIZE_DELAY_MS = 200;
const PLAY_MS = 6000; // for all frames
const LONGEST_FRAME_MS = 800;

const parameters = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

class Chart {
  constructor(element, figure) {
    this.element = element;
    this.figure = figure;
    this.holder = element.querySelector(".chart");
    this.input = element.querySelector(".control input, .control select");
    this.input?.addEventListener("input", () => {
      this.playing = null;
      this.showFrame();
    });
    element.querySelector(".play")?.addEventListener("click", ({ target }) => this.play(target));
    for (const button of element.querySelectorAll(".save button")) {
      button.addEventListener("click", () =>
        button.value === "csv" ? this.saveData() : this.savePicture(button.value),
      );
    }
  }

  get frame() {
    return Number(this.input?.value ?? 0);
  }

  params(frame = this.frame) {
    return { ...this.figure.params, ...this.figure.control?.params[frame] };
  }

  rows(frame = this.frame) {
    const { columns } = this.figure;
    const names = Object.keys(columns);
    return columns[names[0]].flatMap((_, at) =>
      (columns.frame?.[at] ?? 0) === frame
        ? [Object.fromEntries(names.map((name) => [name, columns[name][at]]))]
        : [],
    );
  }

  // The chart alone, or set into `frame` above its footer.
  spec(width, frame) {
    const { $schema, datasets, params = [], ...chart } = specs[this.figure.chart];
    const body = { ...chart, width, height: Math.max(this.figure.height, frame ? PICTURE_HEIGHT : 0) };
    const outer = frame ? { ...frame, vconcat: frame.vconcat.toSpliced(-1, 0, body) } : body;
    return structuredClone({
      ...outer,
      $schema,
      config,
      params: [...params, ...parameters(this.params()), ...(frame?.params ?? [])],
      datasets: { ...datasets, ...frame?.datasets, rows: this.rows() },
    });
  }

  async draw() {
    const width = this.holder.clientWidth;
    if (!width || width === this.width) return;
    this.width = width;
    const spec = { ...this.spec(width), autosize: { type: "fit-x", contains: "padding" } };
    // Thousands of cells make a page of SVG slow.
    const renderer = this.figure.chart === "heatmap" ? "canvas" : "svg";
    this.embedded?.finalize();
    this.embedded = await vegaEmbed(this.holder, spec, { renderer, actions: false });
    this.describeFrame();
    this.element.classList.add("drawn");
  }

  async showFrame() {
    this.describeFrame();
    const view = this.embedded?.view;
    const own = this.figure.control.params[this.frame] ?? {};
    for (const [name, value] of Object.entries(own)) view?.signal(name, value);
    await view?.data("rows", this.rows()).resize().runAsync();
  }

  // From the first frame to the last. Another click, or a move of the slider, stops it.
  async play(button) {
    const turn = (this.playing = this.playing ? null : Symbol());
    const frames = this.figure.control.options.length;
    button.textContent = turn ? "Stop" : "Play";
    for (let frame = 0; turn && this.playing === turn && frame < frames; frame++) {
      this.input.value = frame;
      await Promise.all([this.showFrame(), pause(Math.min(PLAY_MS / frames, LONGEST_FRAME_MS))]);
    }
    if (this.playing === turn) this.playing = null;
    if (!this.playing) button.textContent = "Play";
  }

  describeFrame() {
    const { control } = this.figure;
    if (!control) return;
    this.input?.setAttribute("aria-valuetext", control.options[this.frame]);
    this.element.querySelector("output")?.replaceChildren(control.options[this.frame]);
    this.element.querySelector(".caption")?.replaceChildren(control.captions[this.frame]);
  }

  // A picture has its title, key and credit in it.
  async savePicture(format) {
    const { heading, subheading, footer, key, control } = this.figure;
    const chosen = control ? [`${control.label}: ${control.options[this.frame]}`] : [];
    const caption = control?.captions[this.frame] ?? [];
    const frame = {
      ...specs.picture,
      datasets: { ...specs.picture.datasets, key },
      params: parameters({
        heading,
        subheading: subheading.concat(chosen),
        footer: [].concat(caption, footer),
      }),
    };
    const offscreen = document.createElement("div");
    const { view } = await vegaEmbed(offscreen, this.spec(PICTURE_WIDTH, frame), { actions: false });
    const address = await view.toImageURL(format, format === "png" ? PNG_SCALE : 1);
    download(address, [...heading, ...chosen], format);
    view.finalize();
  }

  // The rows of all frames, in the chart's unit, which stands beside each.
  saveData() {
    const { heading, subheading, headers, control, columns } = this.figure;
    const only = (condition, value) => (condition ? [value] : []);
    const lines = (control?.options ?? [null]).flatMap((option, frame) =>
      this.rows(frame)
        .filter((row) => !row.is_bridge)
        .map((row) => [
          ...only(control, option),
          ...only(columns.series, this.params(frame).styles?.[row.series].label),
          ...Object.keys(headers).map((name) => row[name]),
          subheading.join(" "),
        ]),
    );
    const first = [...only(control, control?.label), ...only(columns.series, "Series")];
    const table = [[...first, ...Object.values(headers), "Measure"], ...lines];
    const text = table.map((line) => `${line.map(csvCell).join(",")}\r\n`).join("");
    // Excel takes a file for UTF-8 only if it has the byte order mark.
    download(URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" })), heading, "csv");
  }
}

// A spreadsheet would run text that starts like a formula.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

function download(address, words, ending) {
  const parts = words.join(" ").toLowerCase().match(/[\p{L}\p{N}]+/gu);
  const link = document.createElement("a");
  link.href = address;
  link.download = `${parts.join("-").slice(0, 80)}.${ending}`;
  link.click();
}

const charts = [...document.querySelectorAll("figure")].map(
  (element, at) => new Chart(element, figures[at]),
);

// One chart after the other, so that the page answers while they are drawn.
async function drawAll() {
  for (const chart of charts) {
    await chart.draw().catch((error) => {
      chart.holder.replaceChildren(`This chart could not be drawn: ${error.message}`);
      console.error(error);
    });
    await pause(0);
  }
}

let drawing = drawAll();
let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => (drawing = drawing.then(drawAll)), RESIZE_DELAY_MS);
});
await drawing;
document.body.classList.add("drawn");
