namespace Hullmark.Studies;

/// <summary>Where a study's folder stands.</summary>
/// <param name="Days">By scenario, then day.</param>
/// <param name="IsMerged">Whether the totals and the report are there, and no run has begun since.</param>
public sealed record StudyStatus(ImmutableArray<DayStatus> Days, bool IsMerged)
{
    public int Count(DayState state) => Days.Count(day => day.State == state);
}

/// <summary>One day of one scenario.</summary>
/// <param name="Scenario">Its name.</param>
/// <param name="Day">The date as YYYY-MM-DD, or the name of the case's file without its extensions.</param>
/// <param name="State">How far it is.</param>
/// <param name="Failure">Null unless it failed.</param>
public sealed record DayStatus(string Scenario, string Day, DayState State, DayFailure? Failure = null);

public enum DayState
{
    Done,
    Running,
    Failed,

    /// <summary>Not begun, or lost with its worker.</summary>
    Missing,
}

public sealed record DayFailure(FailureKind Kind, string Reason);

public enum FailureKind
{
    /// <summary>The result is written, but the verifier found faults in it.</summary>
    Unverified,

    /// <summary>Hullmark itself failed.</summary>
    Internal,

    /// <summary>A file could not be written or read back.</summary>
    Disk,

    /// <summary>The day's case is refused.</summary>
    Refused,
    Infeasible,

    /// <summary>Time or memory ran out before any schedule.</summary>
    Limit,
}
