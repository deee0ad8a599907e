"use strict";
sections.push({
  id: "price-map",
  title: "Price map",
  followsChoice: true,
  applies: report => report.rules && report.market.buses.length > 1,
  draw(section, report) {
    // ColorBrewer's YlGnBu darkens steadily, so it also reads in grey.
    const ramp = ["#f7fcc9", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
    const { buses } = report.market;

    // One order and one scale serve all rules, so that their maps can be compared. A few spikes must not flatten the rest.
    const totals = buses.map((_, bus) => sum(report.rules.map(rule => sum(rule.price[bus]))));
    const choices = pages(range(buses.length).sort((a, b) => totals[b] - totals[a]), 80, ["bus", "buses"]);
    const sample = Float64Array.from(report.rules.flatMap(rule => choices[0].rows.flatMap(bus => Array.from(rule.price[bus])))).sort();
    const tail = Math.floor(sample.length / 100);
    const [min, max] = [Math.floor(sample[tail]), Math.max(Math.ceil(sample.at(-1 - tail)), Math.floor(sample[tail]) + 1)];
    const beyond = report.rules.map(rule => rule.price.flatMap(row => [lowest(row), highest(row)])).flat();
    const text = [`${plain(max)}${highest(beyond) > max ? " or more" : ""} per MWh`, `${plain(min)}${lowest(beyond) < min ? " or less" : ""}`];

    let shown = choices[0];
    section.append(
      note("Buses are in order of their average price, dearest first. Click a cell to choose its bus and period."),
      el("div", { className: "controls" }, chooser("Buses", choices.map(choice => choice.name), index => { shown = choices[index]; draw(report.choice); })));
    const view = chart(section, 320, "canvas");
    view.instance.on("click", ({ value: [period, row] }) => {
      report.choose({ place: report.busPlaces[shown.rows[row]], period });
      document.querySelector(".explanation").scrollIntoView({ block: "nearest" });
    });
    const draw = ({ rule }) => drawCells(view, report, `${rule.name} price by bus and period: ${shown.name}`, {
      rowTitle: "Bus",
      names: shown.rows.map(bus => buses[bus]),
      value: (row, period) => rule.price[shown.rows[row]][period],
      describe: (row, period, price) => `${amount(price)} per MWh`,
      scale: { min, max, text, inRange: { color: ramp } },
    });
    report.follow(["rule"], draw);
  },
});
