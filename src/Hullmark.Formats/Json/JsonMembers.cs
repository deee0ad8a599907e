using System.Text.Json;

namespace Hullmark.Formats.Json;

/// <summary>Writes members of a JSON object.</summary>
internal static class JsonMembers
{
    /// <summary>Null if there is none, or it is not finite, which JSON cannot say.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string key, double? figure)
    {
        if (figure is { } value && double.IsFinite(value))
        {
            // Adding zero turns -0 into 0.
            json.WriteNumber(key, value + 0.0);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    public static void WriteList<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
