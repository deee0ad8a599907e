using Hullmark.Formats.Json;
using Hullmark.Market;
using Hullmark.Results;

namespace Hullmark.Reports;

/// <summary>A cleared or priced market as one HTML page that works offline.</summary>
public static class MarketReport
{
    /// <summary>The page's name in a result folder.</summary>
    public const string FileName = "report.html";

    /// <summary>Writes the page as UTF-8, and leaves the stream open.</summary>
    public static void Write(Stream output, MarketCase market, MarketResult result)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(result);
        ReportPage.Write(output, json =>
        {
            json.WriteString("title", market.Name.Length == 0 ? "Market result" : market.Name);
            json.WriteTexts("notices", result.Notices);
            CaseData.Write(json, market);
            PriceData.Write(json, market, result);
            RuleData.WriteComparison(json, result);
            if (result.Schedule is { } schedule)
            {
                ScheduleData.Write(json, market, result, schedule);
            }
        });
    }
}
