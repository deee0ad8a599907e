"use strict";
{
  /** Total power by label, largest first, with the smallest joined once the colours run out. */
  function groups({ market, schedule }, labelOf) {
    const totals = new Map();
    const add = (into, values) => values.forEach((mw, period) => (into[period] += mw));
    market.resources.forEach((resource, row) => {
      // An up-to-congestion bid takes out what it puts in.
      if (resource.kind === "up-to-congestion") return;
      const label = labelOf(resource);
      if (!totals.has(label)) totals.set(label, new Float64Array(market.periods));
      add(totals.get(label), schedule.power[row]);
    });
    const all = [...totals].map(([name, mw]) => ({ name, mw, size: sum(mw.map(Math.abs)) })).filter(({ size }) => size > 0).sort((a, b) => b.size - a.size);
    if (all.length <= fillColours.length) return all;
    const rest = all.splice(fillColours.length - 1), mw = new Float64Array(market.periods);
    for (const group of rest) add(mw, group.mw);
    return [...all, { name: counted(rest.length, "other"), mw }];
  }

  sections.push({
    id: "dispatch",
    title: "Dispatch",
    applies: report => report.schedule,
    draw(section, report) {
      const { resources, load: [load] } = report.market;
      const ways = [["kind", resource => resource.kind], ["resource", resource => resource.name]];
      if (resources.some(resource => resource.fuel !== null)) ways.unshift(["fuel", resource => resource.fuel ?? resource.kind]);
      const first = resources.length <= fillColours.length || new Set(resources.map(ways[0][1])).size === 1 ? ways.length - 1 : 0;
      const draw = way => view.draw(`Power by ${ways[way][0]}; withdrawals are negative`, {
        xAxis: periodAxis(report),
        yAxis: valueAxis("Power (MW)"),
        series: [...groups(report, ways[way][1]).map((group, index) => bars(group.name, fillColours[index], group.mw, "power")), steps("fixed load", ink, load)],
      });
      section.append(el("div", { className: "controls" }, chooser("Group by", ways.map(([name]) => name), draw, first)));
      const view = chart(section, 360);
      draw(first);
    },
  });
}
