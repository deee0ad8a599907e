namespace Hullmark.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>Verification found a fault, or Hullmark itself failed.</summary>
    Fault = 1,

    /// <summary>Input or usage was refused.</summary>
    Refused = 2,
    Infeasible = 3,

    /// <summary>A limit was reached before any result.</summary>
    LimitReached = 4,
    Interrupted = 130,
}
