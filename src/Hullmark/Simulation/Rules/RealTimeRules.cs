namespace Hullmark.Simulation.Rules;

/// <summary>The rules that exist only in real time.</summary>
internal static class RealTimeRules
{
    public static ImmutableArray<string> Names { get; } = ["hsp", "mhsp1", "mhsp2", "tlmp", "rolling-hull", "rolling-relaxed", "rolling-conditional"];

    public static string DayAheadRule(string rule) => rule switch
    {
        "hsp" or "mhsp1" or "mhsp2" or "tlmp" => "lmp",
        "rolling-hull" or "rolling-conditional" => "hull",
        "rolling-relaxed" => "relaxed",
        _ => rule,
    };
}
