// Paints a figure's lines on a canvas. Plotly, which draws the same figures everywhere else, needs 30 ms for a step of
// a drag and over a second to start.
import { cssColour } from "./page.js";

const DASHES = { solid: [], dash: [7, 5], dot: [2, 3], dashdot: [8, 3, 2, 3] };

export const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

export const numberText = (value) => Number(value.toPrecision(5)).toLocaleString("en", { maximumFractionDigits: 5 }).replace("-", "−");

/** About so many round values in a range, with their labels. */
function ticksOf(axis, [low, high], wanted) {
  if (axis.tickvals) return axis.tickvals.map((value, index) => [value, unescaped(axis.ticktext[index])]);
  const rough = (high - low) / Math.max(wanted, 2);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const bearings = axis.dtick === 45;
  const step = bearings && rough > 20 ? (rough > 45 ? 90 : 45) : decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const first = Math.ceil(low / step - 1e-9);
  const values = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step || 0);
  return values.map((value) => [value, numberText(bearings ? (value + 360) % 360 : value)]);
}

/** Null values are gaps. What lies beyond either side is left out, since even unseen dashes take time. */
function trace(pen, { x, y }, toX, toY, [low, high]) {
  const side = (index) => (x[index] < low ? -1 : Number(x[index] > high));
  const unseen = (index) => side(index) && side(index - 1) === side(index) && side(index + 1) === side(index);
  let down = false;
  pen.beginPath();
  for (let index = 0; index < y.length; index++) {
    if (y[index] === null || x[index] === null) down = false;
    else if (!down || !unseen(index)) {
      pen[down ? "lineTo" : "moveTo"](toX(x[index]), Math.max(-1e4, Math.min(1e4, toY(y[index]))));
      down = true;
    }
  }
}

const linear = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);

export class Chart {
  #axes = { key: null, picture: document.createElement("canvas") }; // all that stays still through a drag

  constructor(canvas) {
    this.canvas = canvas;
  }

  measure() {
    const { clientWidth, clientHeight } = this.canvas.parentElement;
    const size = Number.parseFloat(getComputedStyle(this.canvas).fontSize);
    const [font, ink, muted, grid, paper, accent] = ["font", "ink", "muted", "line", "paper", "accent"].map((name) => cssColour(`--${name}`));
    this.look = { width: clientWidth, height: clientHeight, size, font, ink, muted, grid, paper, accent, ratio: devicePixelRatio };
  }

  /** The value at a pixel's x: on the overview if its y lies there. */
  valueAt(x, y) {
    const { left, right, strip } = this.box;
    const onOverview = strip !== null && y >= strip;
    const [low, high] = onOverview ? this.whole : this.range;
    return { value: low + ((x - left) / (right - left)) * (high - low), onOverview };
  }

  /** `wanted` is the stretch of the x axis to show; if it is not the whole, an overview shows where it lies. */
  paint({ data, layout: { xaxis, yaxis } }, wanted) {
    const { width, height, size, ratio } = this.look;
    if (!width || !height) return;
    const strip = wanted ? height - 1.7 * size : null;
    const box = { left: 4.4 * size, right: width - 1.4 * size, top: 0.6 * size, bottom: (strip ?? height) - 2.7 * size, strip };
    const half = ((yaxis.range[1] - yaxis.range[0]) * (box.right - box.left)) / (box.bottom - box.top) / 2;
    const whole = xaxis.scaleanchor ? [-half, half] : xaxis.range;
    Object.assign(this, { box, whole, range: wanted ?? whole });
    const [toX, toY] = [linear(this.range, box.left, box.right), linear(yaxis.range, box.bottom, box.top)];
    const key = JSON.stringify([this.look, xaxis, yaxis, this.range, strip]);
    if (key !== this.#axes.key) {
      for (const canvas of [this.canvas, this.#axes.picture]) Object.assign(canvas, { width: width * ratio, height: height * ratio });
      this.#paintAxes(xaxis, yaxis, toX, toY);
      this.#axes.key = key;
    }
    const pen = this.canvas.getContext("2d", { alpha: false });
    pen.resetTransform();
    pen.drawImage(this.#axes.picture, 0, 0);
    pen.scale(ratio, ratio);
    this.#clipped(pen, box.top - 2, box.bottom, () => this.#paintLines(pen, data, toX, toY));
    this.#nameLevels(pen, data, toY);
    if (strip !== null) this.#paintOverview(pen, data[0], yaxis);
  }

  #clipped(pen, top, bottom, paint) {
    pen.save();
    pen.beginPath();
    pen.rect(this.box.left, top, this.box.right - this.box.left, bottom - top);
    pen.clip();
    paint();
    pen.restore();
  }

  #paintAxes(xaxis, yaxis, toX, toY) {
    const [{ width, height, size, font, ink, muted, grid, paper, ratio }, { left, right, top, bottom }] = [this.look, this.box];
    const pen = this.#axes.picture.getContext("2d");
    const write = (text, x, y, textAlign, fillStyle = ink) => Object.assign(pen, { textAlign, fillStyle }).fillText(text, x, y);
    pen.scale(ratio, ratio);
    Object.assign(pen, { fillStyle: paper, font: `${size}px ${font}`, textBaseline: "middle" }).fillRect(0, 0, width, height);
    const rule = (...place) => {
      Object.assign(pen, { fillStyle: grid, globalAlpha: 0.6 }).fillRect(...place);
      pen.globalAlpha = 1;
    };
    for (const [value, text] of ticksOf(xaxis, this.range, (right - left) / (4.5 * size))) {
      rule(Math.round(toX(value)), top, 1, bottom - top);
      write(text, toX(value), bottom + 0.8 * size, "center");
    }
    for (const [value, text] of ticksOf(yaxis, yaxis.range, (bottom - top) / (1.7 * size))) {
      rule(left, Math.round(toY(value)), right - left, 1);
      write(text, left - 4, Math.min(toY(value), bottom - 0.3 * size), "right");
    }
    write(unescaped(xaxis.title.text), (left + right) / 2, bottom + 2 * size, "center", muted);
    pen.rotate(-Math.PI / 2);
    Object.assign(pen, { textAlign: "center" }).fillText(unescaped(yaxis.title.text), -Math.max((top + bottom) / 2, 0.4 * height), 0.8 * size, 0.8 * height);
  }

  #paintLines(pen, data, toX, toY) {
    const scale = this.look.size / 11;
    pen.lineJoin = "bevel";
    for (const each of data) {
      trace(pen, each, toX, toY, this.range);
      if (each.fill) Object.assign(pen, { fillStyle: each.fillcolor }).fill();
      pen.setLineDash(DASHES[each.line.dash].map((length) => length * scale));
      Object.assign(pen, { strokeStyle: each.line.color, lineWidth: each.line.width * scale }).stroke();
    }
  }

  /** In place, over their right ends; one that would cover the last steps to the left. */
  #nameLevels(pen, data, toY) {
    const { size, font, ink, paper } = this.look;
    Object.assign(pen, { font: `${0.92 * size}px ${font}`, textAlign: "right", textBaseline: "middle" });
    let [lastY, x] = [Number.NEGATIVE_INFINITY, 0];
    for (const { name, y } of data.filter((each) => each.meta === "level" && each.y[0] !== null).sort((a, b) => b.y[0] - a.y[0])) {
      const [text, middle] = [unescaped(name), toY(y[0])];
      if (middle < this.box.top - 1 || middle > this.box.bottom + 1) continue;
      if (middle - lastY > 1.1 * size) x = this.box.right - 4;
      const width = pen.measureText(text).width;
      Object.assign(pen, { fillStyle: paper }).fillRect(x - width - 3, middle - 0.5 * size, width + 6, size);
      Object.assign(pen, { fillStyle: ink }).fillText(text, x, middle);
      [lastY, x] = [middle, x - width - 2 * size];
    }
  }

  #paintOverview(pen, first, yaxis) {
    const [{ left, right, strip }, { height, muted, grid, accent }] = [this.box, this.look];
    const [toX, bottom] = [linear(this.whole, left, right), height - 3];
    this.#clipped(pen, strip, bottom, () => {
      const [from, to] = this.range.map(toX);
      Object.assign(pen, { fillStyle: grid, globalAlpha: 0.4 }).fillRect(left, strip, right - left, bottom - strip);
      Object.assign(pen, { fillStyle: accent, globalAlpha: 0.3 }).fillRect(from, strip, to - from, bottom - strip);
      trace(pen, first, toX, linear(yaxis.range, bottom, strip + 1), this.whole);
      Object.assign(pen, { strokeStyle: muted, lineWidth: 1, globalAlpha: 1 }).stroke();
    });
  }
}
