using System.CommandLine;
using Hullmark.Cli.Shell;
using Hullmark.Formats;

namespace Hullmark.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private readonly CaseInput caseInput;
    private readonly Argument<string> output;

    public ExportCommand()
        : base("export", "Write the commitment model as MPS, for another solver.", "export day.json.gz day.mps")
    {
        caseInput = new CaseInput(this);
        output = AddPath("OUT", "The MPS file.");
    }

    public override void Run(ParseResult line, Terminal terminal)
    {
        string path = line.GetRequiredValue(output);
        caseInput.RefuseAsOutput(line, path);
        LoadedCase loaded = caseInput.Read(line);
        ModelWriter.WriteMps(loaded.Market, path);
        SayWritten(line, terminal, path, loaded.Notices);
    }
}
