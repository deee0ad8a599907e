namespace Hullmark.Bench;

/// <summary>N-1 secure days, beside the compact model with the same lazy limits.</summary>
internal static class NetworkBenchmarks
{
    private const double HullTarget = 5.25;
    private const double MostMipSeconds = 60;

    public static void AgainstCompactModel(Rig rig)
    {
        Rig.Header("Case", "`price --pricing hull`", "LP relaxation", "Ratio", "`clear --gap 0.001`", "`--method mip`", "Ratio");
        foreach (string name in (string[])["case1888rte", "case2848rte", "case2869pegase"])
        {
            string file = Case(rig, name);
            Timing hull = rig.Run(3, "price", file, "--pricing", "hull"), clear = rig.Run(1, "clear", file, "--gap", "0.001");
            Baseline relaxation = Baselines.Relaxation(file, HullTarget * hull.Seconds);

            // Long enough to prove 20x where that is quick, and 5x in any case.
            Timing mip = rig.Try("clear", file, "--gap", "0.001", "--method", "mip", "--pricing", "lmp", "--time-limit", $"{Math.Clamp(MostMipSeconds, 5.25 * clear.Seconds, 21 * clear.Seconds)}");
            var compact = new Baseline(mip.Seconds, mip.ExitCode != 4 && Rig.Succeeded(mip) is not null && rig.Summary("gap") <= 0.001);
            Rig.Row(name, $"{hull.Seconds:0.0} s", $"{relaxation}", relaxation.Ratio(hull), $"{clear.Seconds:0.0} s", $"{compact}", compact.Ratio(clear));
        }
    }

    public static void Largest(Rig rig)
    {
        Rig.Header("Case", "`clear`", "Memory", "Gap");
        foreach (string name in (string[])["case6468rte", "case13659pegase"])
        {
            Timing clear = rig.Run(1, "clear", Case(rig, name));
            Rig.Row(name, $"{clear.Seconds:0} s", $"{clear.PeakMb:0} MB", $"{rig.Summary("gap"):0.000%}");
        }
    }

    private static string Case(Rig rig, string name) => rig.Data("ucjl", "networks", $"{name}-2017-02-01.json.gz");
}
