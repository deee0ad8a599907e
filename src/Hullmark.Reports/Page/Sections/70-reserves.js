"use strict";
sections.push({
  id: "reserves",
  title: "Reserve prices",
  applies: report => report.rules?.[0].reserves.length,
  draw(section, report) {
    const label = ({ product, zone }) => (zone === null ? product : `${product} in ${zone}`);
    const names = report.rules[0].reserves.map(label);
    const peaks = report.rules[0].reserves.map((_, row) => highest(report.rules.map(rule => highest(rule.reservePrice[row]))));
    if (report.rules.every(rule => rule.reservePrice.every(prices => !prices.some(Boolean)))) {
      section.append(el("p", {}, "Every reserve price is zero, under every rule."));
      return;
    }
    const dearest = Math.max(0, peaks.indexOf(highest(peaks)));
    const draw = row => view.draw(`Price by rule: ${names[row]}`, {
      xAxis: periodAxis(report), yAxis: priceAxis("Price (per MW and hour)"), series: ruleSeries(report, rule => rule.reservePrice[row]),
    });
    section.append(el("div", { className: "controls" }, chooser("Product", names, draw, dearest)));
    const view = chart(section, 280);
    draw(dearest);
  },
});
