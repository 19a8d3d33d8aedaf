namespace Ratewright.Numerics;

/// <summary>Input that cannot be used, with the field at fault. Trying again cannot help.</summary>
/// <param name="field">
/// A path in the contracts' names, such as <c>layers[0].limit</c>; empty when the reason names a file.
/// </param>
public sealed class InputException(string field, string reason)
    : Exception(field.Length == 0 ? reason : $"{field}: {reason}")
{
    public string Field { get; } = field;

    public string Reason { get; } = reason;

    /// <summary>Runs <paramref name="work"/> on a part of a request, so that its errors carry the whole path.</summary>
    public static T Within<T>(string parent, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw new InputException(error.Field.Length == 0 ? parent : $"{parent}.{error.Field}", error.Reason);
        }
    }

    /// <summary>Converts each item of a list, so that errors carry the item's place.</summary>
    public static TResult[] Each<T, TResult>(string list, IEnumerable<T> items, Func<T, TResult> convert) =>
        [.. items.Select((item, index) => Within($"{list}[{index}]", () => convert(item)))];
}
