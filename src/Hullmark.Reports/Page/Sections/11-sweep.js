"use strict";
sections.push({
  id: "sweep",
  title: "Cost and price against load",
  applies: report => report.sweep,
  draw(section, { sweep }) {
    const names = [...new Set(sweep.map(point => point.rule))], order = [...new Set(["lmp", "hull", ...names])];
    const line = (name, rule, key, color, type, width = 2) =>
      ({ type: "line", name, color, showSymbol: false, lineStyle: { type, width }, data: sweep.filter(point => point.rule === rule).map(point => [point.load, point[key]]) });
    const byRule = key => names.map(name => line(name, name, key, ruleColours[order.indexOf(name) % ruleColours.length], lineDashes[order.indexOf(name) % lineDashes.length]));
    const draw = (title, unit, series) => chart(section, 340).draw(title, { xAxis: acrossAxis("Load (MW)", { min: "dataMin", max: "dataMax" }), yAxis: valueAxis(unit), series });
    section.append(note("The market is cleared afresh at each load. Lines join the loads that were tried."));
    draw("Price by rule", "Price (per MWh)", byRule("price"));
    draw("Cost of the schedule, and of each rule's pricing run", "Cost (currency)", [line("schedule", names[0], "cost", "#c5ccd6", "solid", 7), ...byRule("pricingCost")]);
    draw("Uplift by rule", "Uplift (currency)", byRule("uplift"));
  },
});
