namespace Hullmark.Formats.Input;

/// <summary>Sizes past which input is refused. All lie well above real markets; docs/limits.md states them.</summary>
internal static class InputLimits
{
    public const int FileBytes = 256 << 20;

    /// <summary>For a gzipped file, and for all parts of a workbook together.</summary>
    public const int UnpackedBytes = 256 << 20;

    public const int NestingDepth = 32;

    /// <summary>Numbers, texts, lists and objects in one file.</summary>
    public const int Values = 20_000_000;

    /// <summary>A leap year of five-minute periods has 105,408.</summary>
    public const int Periods = 110_000;

    /// <summary>Periods times resources, buses and branches.</summary>
    public const long ElementPeriods = 50_000_000;

    /// <summary>Further faults are counted, not listed.</summary>
    public const int ListedFaults = 200;

    /// <summary>Reading stops once this many have been counted.</summary>
    public const int CountedFaults = 10_000;
}
