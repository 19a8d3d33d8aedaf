using System.Diagnostics.CodeAnalysis;
using Google.Protobuf.Reflection;

namespace Ratewright.ServiceDefaults;

/// <summary>What a token may allow, and the one table of which method needs what.</summary>
[SuppressMessage(
    "Naming",
    "CA1711",
    Justification = "The suffix is reserved for code access security, which .NET has dropped."
)]
public static class Permission
{
    /// <summary>Quoting.</summary>
    public const string Quote = "ratewright.quote";

    /// <summary>Everything but quoting.</summary>
    public const string Studies = "ratewright.studies";

    /// <summary>Storing, reading and publishing tariffs.</summary>
    public const string Publish = "ratewright.publish";

    /// <summary>Reading studies, portfolios and tariffs.</summary>
    public const string Read = "ratewright.read";

    public static IReadOnlyList<string> All { get; } = [Quote, Studies, Publish, Read];

    /// <summary>
    /// The permissions of which a method's caller needs one, the narrowest first. None means any valid token.
    /// </summary>
    internal static string[] PolicyOf(MethodDescriptor method)
    {
        string area = Operations.AreaOf(method);
        if (area == "access")
            return [];
        if (IsSingleQuote(method) || method.Name is "QuoteBatch" or "GetQuoteForm" or "ListQuoteNames")
            return [Quote];
        if (method.Name.StartsWithAny("Publish", "RollBack", "Withdraw", "CreateTariff"))
            return [Publish, Studies];
        if (method.Name is "ProposeTariff" or "ApproveProposal" or "RejectProposal" or "ComparePrices")
            return [Publish, Studies];
        if (!method.Name.StartsWithAny("Get", "List", "Watch"))
            return [Studies];
        return area switch
        {
            "tariff" or "publishing" => [Read, Publish, Studies],
            "study" or "portfolio" => [Read, Studies],
            // The other services' lists are computed.
            _ => [Studies],
        };
    }

    internal static bool IsSingleQuote(MethodDescriptor method) => method.Name is "Quote" or "StreamQuotes";

    internal static bool StartsWithAny(this string name, params string[] verbs) =>
        Array.Exists(verbs, verb => name.StartsWith(verb, StringComparison.Ordinal));
}
