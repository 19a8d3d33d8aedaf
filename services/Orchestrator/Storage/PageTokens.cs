using System.Buffers.Text;
using System.Text;

namespace Ratewright.Orchestrator;

/// <summary>A place in a list, in the opaque form that callers send back for the next page.</summary>
internal static class PageTokens
{
    public static string Of(string place) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(place));

    /// <exception cref="InputException">The text is no token.</exception>
    public static string PlaceOf(string token) =>
        Base64Url.IsValid(token) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token)) : throw Unknown();

    public static InputException Unknown() => new("page_token", "is not one that a list returned");
}
