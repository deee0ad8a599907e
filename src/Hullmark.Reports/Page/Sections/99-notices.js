"use strict";
sections.push({
  id: "notices",
  title: "Notices",
  applies: report => report.notices?.length,
  draw: (section, report) => section.append(el("ul", {}, report.notices.map(notice => el("li", {}, notice)))),
});
