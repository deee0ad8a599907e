namespace Hullmark.Hull;

internal static class Tune
{
    public static readonly int Log = (int)Get("LOG", 0);
    public static readonly System.Diagnostics.Stopwatch Clock = System.Diagnostics.Stopwatch.StartNew();

    private static readonly bool Any = Environment.GetEnvironmentVariable("HM_X") is not null;

    public static double Get(string name, double value) => (Any || name == "LOG") && Environment.GetEnvironmentVariable("HM_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;

    public static void Say(int level, string text)
    {
        if (Log >= level)
        {
            Console.Error.WriteLine($"[{Clock.Elapsed.TotalSeconds:F3} cpu {Environment.CpuUsage.TotalTime.TotalSeconds:F2}] {text}");
        }
    }
}
