using Hullmark.Formats.RtsGmlc;
using Hullmark.Results;
using Hullmark.Simulation;

namespace Hullmark.Bench;

/// <summary>Real time of an RTS-GMLC day with 12 intervals in view, by processor time. The day-ahead market is cleared once, beforehand.</summary>
internal static class RealTimeBenchmark
{
    public static void Run(Rig rig)
    {
        var year = RtsGmlcFolder.Load(rig.Data("rts-gmlc"));
        var date = new DateOnly(2020, 7, 6);
        var day = new SimulationCase { DayAhead = year.DayAhead(date).Market, Outcome = year.RealTime(date).Market };
        var market = new MarketOptions { Pricing = ["lmp", "elmp"], Threads = 1 };
        MarketResult ahead = MarketEngine.Clear(day.DayAhead, market with { Pricing = ["lmp", "elmp", "hull"] });
        var options = new SimulationOptions { Window = 12, PerfectForesight = true, Market = market };

        // The first run pays for compiling.
        Time(options);
        double warm = Time(options).Seconds;
        Rig.Header("Run", "Time", "Ratio", "Target", "Cost of the day");
        foreach ((string name, SimulationOptions variant, string target) in (ReadOnlySpan<(string, SimulationOptions, string)>)
        [
            ("`lmp,elmp`", options, ""),
            ("with `rolling-hull`", options with { Market = market with { Pricing = ["lmp", "elmp", "rolling-hull"] } }, "at most 3x"),
            ("`--cold`", options with { Cold = true }, "at least 5x"),
        ])
        {
            (double seconds, double cost) = Time(variant);
            Rig.Row(name, $"{seconds:0.0} s", $"{seconds / warm:0.0}x", target, $"{cost:N0}");
        }

        (double Seconds, double Cost) Time(SimulationOptions variant)
        {
            TimeSpan before = Environment.CpuUsage.TotalTime;
            SimulationResult result = MarketSimulator.Run(day, variant, ahead);
            return ((Environment.CpuUsage.TotalTime - before).TotalSeconds, result.RealTime.Cost!.Value);
        }
    }
}
