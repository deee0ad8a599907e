using Hullmark.Cli.Shell;

[assembly: AssemblyFixture(typeof(SilentSolver))]

namespace Hullmark.Testing;

/// <summary>The runner reads results from standard output, and loses any that a stray line from HiGHS runs into.</summary>
public sealed class SilentSolver : IDisposable
{
    private readonly NativeOutput output = NativeOutput.Discard();

    public void Dispose() => output.Dispose();
}
