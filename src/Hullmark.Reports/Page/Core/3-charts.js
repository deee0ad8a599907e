"use strict";

// Okabe and Ito's colours, then Paul Tol's; both sets are made for colour-blind readers. Rules alone use the first list.
const ruleColours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#999933", "#332288", "#44aa99", "#aa4499", "#117733", "#cc6677", "#777777", "#663333", "#225555"];
const fillColours = ["#77aadd", "#eedd88", "#44bb99", "#ee8866", "#99ddff", "#ffaabb", "#bbcc33", "#aaaa00", "#8f8fb8", "#cccccc"];
const lineDashes = ["solid", [7, 3], [2, 3], [9, 3, 2, 3]];
const ink = "#1c2430", softInk = "#566173", gridInk = "#e6eaf0";

// A page is printed with no chance to redraw, so charts take their printed width beforehand.
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    document.body.classList.toggle("printing", event === "beforeprint");
    for (const area of document.querySelectorAll(".chart")) {
      const instance = echarts.getInstanceByDom(area);
      instance.resize();
      instance.getZr().refreshImmediately();
    }
  });
}

/** A captioned chart, added to its parent. */
function chart(parent, height = 320, renderer = "svg") {
  const caption = el("figcaption"), area = el("div", { className: "chart", role: "img", style: `height:${height}px` });
  const figure = parent.appendChild(el("figure", {}, caption, area));
  const instance = echarts.init(area, null, { renderer, devicePixelRatio: Math.max(2, devicePixelRatio) });
  new ResizeObserver(() => area.clientWidth !== instance.getWidth() && instance.resize()).observe(area);
  return {
    figure,
    instance,
    draw(title, option, newHeight = height) {
      caption.textContent = area.ariaLabel = title;

      // A long legend wraps, because one that scrolls cannot be read in print. Its rows are reckoned for the printed width.
      const legendWidth = sum(option.series.map(({ name = "" }) => 44 + 7 * name.length));
      const furtherRows = Math.floor(legendWidth / Math.max(200, 0.8 * area.clientWidth - 64));
      area.style.height = `${newHeight + 22 * furtherRows}px`;
      instance.resize();
      instance.setOption({
        animation: false,
        textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
        grid: { left: 72, right: 20, top: 40 + 22 * furtherRows, bottom: 48 },
        legend: { top: 2, left: 64, itemWidth: 24, itemHeight: 11, textStyle: { color: ink } },
        tooltip: { trigger: "axis", confine: true, valueFormatter: amount },
        ...option,
      }, { notMerge: true });
    },
  };
}

const axis = (type, name, nameGap, more) =>
  ({ type, name, nameGap, nameLocation: "middle", nameTextStyle: { color: softInk }, splitLine: { lineStyle: { color: gridInk } }, ...more });
const valueAxis = (name, more) => axis("value", name, 52, { axisLabel: { formatter: value => (Math.abs(value) < 1e6 ? plain(value) : compact(value)) }, ...more });
const acrossAxis = (name, more) => valueAxis(name, { nameGap: 28, ...more });
const nameAxis = (name, names) => axis("category", name, 28, { data: names, inverse: true, axisLabel: { width: 130, overflow: "truncate", interval: Math.ceil(names.length / 40) - 1 } });
const priceAxis = (name = "Price (per MWh)") => valueAxis(name);
const periodAxis = report => axis("category", report.periodUnit, 28, {
  data: range(report.market.periods).map(period => String(period + 1)),
  axisLine: { onZero: false },
  axisLabel: { interval: period => period === 0 || (period + 1) % Math.ceil(report.market.periods / 12) === 0 },
  axisPointer: { label: { formatter: ({ value }) => report.periodName(value - 1) } },
});

const bars = (name, colour, values, stack) => ({ type: "bar", name, stack, color: colour, data: Array.from(values), barMaxWidth: 150, barCategoryGap: "12%" });

/** A value holds for its whole period, so lines are steps. One period makes no line, and gets a mark. */
const steps = (name, colour, values, dash = "solid") => ({
  type: "line", name, color: colour, data: Array.from(values), step: "middle", symbol: "circle", symbolSize: values.length > 1 ? 5 : 14, showSymbol: values.length <= 12, lineStyle: { type: dash, width: 2 },
});

/** A series for each rule, in its own colour. */
const ruleSeries = (report, valuesOf) =>
  report.rules.map(rule => (report.market.periods > 1 ? steps(rule.name, rule.colour, valuesOf(rule), rule.dash) : bars(rule.name, rule.colour, valuesOf(rule))));

/** Calls back with the period under a click anywhere in the plot. */
function onPeriodClick({ instance }, callback) {
  instance.getZr().on("click", ({ offsetX, offsetY }) => {
    if (instance.containPixel("grid", [offsetX, offsetY])) callback(instance.convertFromPixel({ xAxisIndex: 0 }, offsetX));
  });
}

/** Draws a coloured cell for each row and period. A value that is NaN leaves its cell empty. */
function drawCells(view, report, title, { rowTitle, names, value, describe, scale }) {
  const cells = names.flatMap((_, row) => range(report.market.periods).map(period => [period, row, value(row, period)])).filter(cell => !Number.isNaN(cell[2]));
  const roomy = names.length <= 40 && report.market.periods <= 48;
  view.draw(title, {
    grid: { left: 72, right: 20, top: 48, bottom: 48 },
    legend: { show: false },
    tooltip: { confine: true, formatter: ({ value: [period, row, cell] }) => el("div", {}, el("strong", {}, names[row]), el("div", {}, report.periodName(period)), describe(row, period, cell)) },
    xAxis: periodAxis(report),
    yAxis: nameAxis(rowTitle, names),
    visualMap: { type: "continuous", orient: "horizontal", top: 4, left: "center", itemWidth: 12, itemHeight: 240, formatter: plain, ...scale },
    series: [{ type: "heatmap", data: cells, progressive: 0, itemStyle: roomy ? { borderColor: "#fff", borderWidth: 1 } : {} }],
  }, 100 + Math.min(560, Math.max(90, 18 * names.length)));
}

/** Choices of rows, for a list too long to draw: a spread across all of them, and then each page. */
function pages(rows, size, what) {
  const parts = range(Math.ceil(rows.length / size)).map(page => rows.slice(page * size, (page + 1) * size));
  return rows.length <= size ? [{ name: counted(rows.length, ...what), rows }] : [
    { name: `${size} of ${counted(rows.length, ...what)}, evenly spaced`, rows: spread(rows, size) },
    ...parts.map((part, page) => ({ name: `${what[1]} ${plain(page * size + 1)} to ${plain(page * size + part.length)} of ${plain(rows.length)}`, rows: part })),
  ];
}
