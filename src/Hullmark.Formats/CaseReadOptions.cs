namespace Hullmark.Formats;

/// <summary>What to take from a case's files.</summary>
public sealed record CaseReadOptions
{
    /// <summary>One day of a long case. It is refused for a case with no dates.</summary>
    public DateOnly? Day { get; init; }
}
