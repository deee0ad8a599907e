using Hullmark.Formats.Tests.Input;
using Hullmark.Market;

namespace Hullmark.Formats.Tests.Fuzzing;

/// <summary>A valid case for the fuzzer to damage.</summary>
/// <param name="Rounds">How many mutations a quick run reads.</param>
/// <param name="Write">Writes the case, a file or a folder, at a path.</param>
/// <param name="Day">The day that is asked of it.</param>
internal sealed record Seed(int Rounds, Action<string> Write, DateOnly? Day = null)
{
    /// <summary>By the name of the file or folder.</summary>
    public static IReadOnlyDictionary<string, Seed> All { get; } = new Dictionary<string, Seed>
    {
        ["pglib-uc.json"] = new(1000, CopySample),
        ["matpower.m"] = new(1500, CopySample),
        ["ucjl.json"] = new(1500, CopySample),
        ["ucjl.json.gz"] = new(200, path => File.WriteAllBytes(path, InputFileTests.Gzip(File.ReadAllBytes(Path.Combine(CaseText.SampleFolder, "ucjl.json"))))),
        ["starter.json"] = new(300, CaseWriter.WriteStarter),
        ["hullmark.json"] = new(1000, WriteOwn),
        ["hullmark-day.json"] = new(500, WriteOwn, new DateOnly(2016, 10, 30)),
        ["hullmark-tables"] = new(500, WriteOwn),
        ["hullmark.xlsx"] = new(60, WriteOwn),
    };

    public LoadedCase Read(string path) => CaseReader.Read(path, new CaseReadOptions { Day = Day });

    private static void CopySample(string path) => File.Copy(Path.Combine(CaseText.SampleFolder, Path.GetFileName(path)), path);

    /// <summary>A case with a clock and an element of every kind. Its second period is the day of a clock change.</summary>
    private static void WriteOwn(string path)
    {
        MarketCase market = CaseText.Ucjl.Read().Market;
        CaseWriter.Write(
            market with
            {
                Name = "seed",
                Horizon = market.Horizon with { Start = new DateTimeOffset(2016, 10, 29, 23, 0, 0, TimeSpan.FromHours(2)), TimeZone = "Europe/Berlin", PeriodMinutes = Series.Of(60, 25 * 60) },
                Units = [market.Units[0] with { Regulation = new RegulationTerms { MinimumOutputMw = 60 }, StartupTrajectoryMw = [10], EnergyLimitMwh = 9000 }, market.Units[1]],
                DcLinks = [new DcLink { Name = "link", FromBus = "north", ToBus = "süd", MinimumFlowMw = -10, MaximumFlowMw = 20 }],
                Interfaces = [new FlowInterface { Name = "path", Branches = [new("east"), new("west", 0.5)], MaximumMw = 100 }],
                Zones = [new Zone { Name = "all", Buses = [new("north"), new("süd")] }],
            },
            path);
    }
}
