namespace Ratewright.Tariffs;

/// <summary>A rate book's rule to refer or decline, checked and ready to try on a risk.</summary>
internal sealed class MarkedCell
{
    /// <exception cref="InputException">The rule names what the book does not have.</exception>
    public MarkedCell(CellRule rule, RatedPerils book, CoverSet covers)
    {
        Require.That(Enum.IsDefined(rule.Action), "action", "must be refer, decline or unrated");
        Require.That(rule.Sides.Count > 0, "sides", "give at least one");
        Rule = rule;
        Sides = [.. rule.Sides.Select(side => MarkedSide.Of(side, book.Reader))];
        Label = string.Join(" × ", Sides.Select(side => side.Label));
        if (rule.Peril.Length > 0)
        {
            bool isCharged = book.Perils.Any(peril => Level.SameName(peril.Name, rule.Peril));
            Cover = covers.PlaceOf(rule.Peril);
            Require.That(isCharged || Cover is not null, "peril", $"there is no peril '{rule.Peril}'");
        }

        string cell = rule.Peril.Length > 0 ? $"{Label} for {rule.Peril}" : Label;
        string reason = rule.Reason.Length > 0 ? $" ({rule.Reason})" : "";
        Message = rule.Action switch
        {
            RuleAction.Refer => $"The rate book refers {cell} to an underwriter{reason}.",
            RuleAction.Decline => $"the rate book declines {cell}{reason}",
            _ => $"the rate book has no rate for {cell}{reason}",
        };
    }

    public CellRule Rule { get; }

    public MarkedSide[] Sides { get; }

    /// <summary>The place of the cover whose holders alone it concerns; null if it concerns all.</summary>
    public int? Cover { get; }

    public bool Refuses => Rule.Action != RuleAction.Refer;

    /// <summary>Such as "Zone = City × Age &lt; 21".</summary>
    public string Label { get; }

    /// <summary>The refusal, or the warning.</summary>
    public string Message { get; }

    /// <param name="held">By cover; null for a tariff without covers.</param>
    public bool Concerns(bool[]? held) => held is null || Cover is not { } cover || held[cover];

    public bool Holds(FactorValue[] risk)
    {
        foreach (var side in Sides)
        {
            if (!side.Holds(risk[side.Factor]))
                return false;
        }

        return true;
    }
}
