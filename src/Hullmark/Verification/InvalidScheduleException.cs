namespace Hullmark.Verification;

/// <summary>A schedule made elsewhere was refused, because it does not fit its case.</summary>
public sealed class InvalidScheduleException : Exception
{
    internal InvalidScheduleException(VerificationReport report, params string[] otherFaults)
        : base(string.Join(Environment.NewLine, otherFaults.Concat(report.FaultLines()))) => Report = report;

    public VerificationReport Report { get; }
}
