// Replaces the picture of each slider figure with its chart, sized for the page.
// The charts come from laplace_lib/notebook/slider.py.
const AXIS_WIDTH = 68; // pixels beside a panel, for its labels
const NARROWEST_PAIR = 620; // below this, two panels go one above the other
const WIDEST = 780;

function sized(spec, room) {
  const chart = structuredClone(spec);
  const panels = chart.vconcat[0];
  panels.columns = room < NARROWEST_PAIR ? 1 : panels.concat.length;
  for (const panel of panels.concat) panel.width = Math.min(room, WIDEST) / panels.columns - AXIS_WIDTH;
  // Our own slider takes the place of Vega's, which cannot step through uneven values.
  chart.params = [{ name: "frame", value: spec.usermeta.start }];
  delete chart.title;
  return chart;
}

function activate(box) {
  const spec = JSON.parse(box.querySelector("script").textContent);
  const readings = spec.usermeta.readings.split("\t");
  const picture = box.querySelector("a");
  const drawing = document.createElement("div");
  drawing.role = "img";
  drawing.ariaLabel = picture.querySelector("img").alt;
  const control = document.createElement("label");
  control.innerHTML = `<input type="range" min="0" max="${readings.length - 1}"><span></span>`;
  const [input, words] = control.children;
  input.value = spec.usermeta.start;
  input.ariaLabel = spec.usermeta.label;
  let view, room;

  function move() {
    input.ariaValueText = readings[input.value];
    words.textContent = `${spec.usermeta.label} = ${readings[input.value]}`;
    view.signal("frame", input.valueAsNumber).runAsync();
  }

  async function draw() {
    if (!box.clientWidth || box.clientWidth === room) return;
    room = box.clientWidth;
    view?.finalize();
    ({ view } = await vegaEmbed(drawing, sized(spec, room), { actions: false, renderer: "svg" }));
    move();
    if (picture.isConnected) picture.replaceWith(control, drawing);
  }

  input.addEventListener("input", move);
  new ResizeObserver(draw).observe(box);
}

document.querySelectorAll("div.slider").forEach(activate);
