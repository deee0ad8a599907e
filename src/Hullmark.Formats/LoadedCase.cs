using Hullmark.Formats.Input;
using Hullmark.Market;

namespace Hullmark.Formats;

/// <summary>A valid case, as read from a file or folder.</summary>
public sealed class LoadedCase
{
    private readonly SourceMap sources;

    internal LoadedCase(MarketCase market, string format, ImmutableArray<string> notices, SourceMap sources)
    {
        Market = market;
        Format = format;
        Notices = notices;
        this.sources = sources;
    }

    public MarketCase Market { get; }

    /// <summary>The name of the format that was recognised, such as pglib-uc.</summary>
    public string Format { get; }

    /// <summary>What the reader assumed, extended or left aside.</summary>
    public ImmutableArray<string> Notices { get; }

    /// <summary>Restates the engine's refusal of this case with the file's own places and field names.</summary>
    internal InputException Locate(InvalidCaseException refusal)
    {
        ArgumentNullException.ThrowIfNull(refusal);
        return new InputException([.. refusal.Faults.Select(sources.Locate)]);
    }
}
