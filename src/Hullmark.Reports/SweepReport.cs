using Hullmark.Analysis;
using Hullmark.Formats.Json;

namespace Hullmark.Reports;

/// <summary>A sweep of load as one HTML page that works offline.</summary>
internal static class SweepReport
{
    /// <summary>Writes the page as UTF-8, and leaves the stream open.</summary>
    public static void Write(Stream output, string title, LoadSweep sweep)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(sweep);
        ReportPage.Write(output, json =>
        {
            json.WriteString("title", title);
            json.WriteTexts("notices", sweep.Notices);
            json.WriteList("sweep", sweep.Points, point =>
            {
                json.WriteString("rule", point.Rule);
                json.WriteFigure("load", point.LoadMw);
                json.WriteFigure("price", point.Price);
                json.WriteFigure("cost", point.Cost);
                json.WriteFigure("pricingCost", point.PricingCost);
                json.WriteFigure("uplift", point.Uplift);
            });
        });
    }
}
