// Draws each <figure> from the entry of `figures` at the same position.
const { config, specs, figures } = JSON.parse(document.getElementById("charts").textContent);
const PICTURE_WIDTH = specs.picture.vconcat[0].width;
const PICTURE_HEIGHT = 300;
const PNG_SCALE = 3;
const RESIZE_DELAY_MS = 200;

const parameters = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));
const nextTask = () => new Promise((resolve) => setTimeout(resolve));

class Chart {
  constructor(element, figure) {
    this.element = element;
    this.figure = figure;
    this.holder = element.querySelector(".chart");
    this.input = element.querySelector(".control input, .control select");
    this.input?.addEventListener("input", () => this.showFrame());
    for (const button of element.querySelectorAll(".save button")) {
      button.addEventListener("click", () => this.save(button.value));
    }
  }

  get frame() {
    return Number(this.input?.value ?? 0);
  }

  rows() {
    const { columns } = this.figure;
    const names = Object.keys(columns);
    const frame = this.frame;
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
      params: [...params, ...parameters(this.figure.params), ...(frame?.params ?? [])],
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
    await this.embedded?.view.data("rows", this.rows()).resize().runAsync();
  }

  describeFrame() {
    const { control } = this.figure;
    if (!control) return;
    this.input?.setAttribute("aria-valuetext", control.options[this.frame]);
    this.element.querySelector("output")?.replaceChildren(control.options[this.frame]);
    this.element.querySelector(".caption")?.replaceChildren(control.captions[this.frame]);
  }

  // A picture has its title, key and credit in it.
  async save(format) {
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
    const link = document.createElement("a");
    link.href = await view.toImageURL(format, format === "png" ? PNG_SCALE : 1);
    link.download = `${fileName([...heading, ...chosen])}.${format}`;
    link.click();
    view.finalize();
  }
}

function fileName(words) {
  const parts = words.join(" ").toLowerCase().match(/[\p{L}\p{N}]+/gu);
  return parts.join("-").slice(0, 80);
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
    await nextTask();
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
