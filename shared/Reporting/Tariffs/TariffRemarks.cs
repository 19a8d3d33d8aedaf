using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>The differences between two tariffs that are no figures, in words.</summary>
internal static class TariffRemarks
{
    public static IEnumerable<string> Of(ResolvedTariff old, ResolvedTariff next)
    {
        var factors = old.Stated.Rating.Factors.Concat(next.Stated.Rating.Factors);
        var columns = factors.Select(rated => rated.Factor.Column).Distinct(Level.Equality);
        var covers = old.Covers.Names.Union(next.Covers.Names, Level.Equality);
        IEnumerable<(string Subject, Func<ResolvedTariff, string> State)> subjects =
        [
            ("The premium", tariff => tariff.IsRateBook ? "a rate book's" : "a fitted model's"),
            .. columns.Select(column => Subject(column, tariff => Use(tariff.Stated, column))),
            ("The bonus-malus coefficient", tariff => CoefficientUse(tariff.Stated)),
            .. covers.Select(cover => Subject($"The cover {cover}", tariff => Holders(tariff, cover))),
            .. old.Stated.Limits is null && next.Stated.Limits is null ? [] : RenewalSubjects,
        ];
        var changed = subjects.Where(subject => subject.State(old) != subject.State(next));
        return
        [
            .. changed.Select(subject => $"{subject.Subject} was {subject.State(old)}, and is {subject.State(next)}."),
            .. Rules(old).Except(Rules(next)).Select(rule => $"This rule is gone: {rule}."),
            .. Rules(next).Except(Rules(old)).Select(rule => $"This rule is new: {rule}."),
        ];
    }

    private static IEnumerable<(string, Func<ResolvedTariff, string>)> RenewalSubjects =>
        [
            ("New business", tariff =>
                tariff.Stated.Limits is { ScalesNewBusiness: true } ? "scaled like renewals" : "not scaled"
            ),
            ("A renewal", tariff =>
                tariff.Stated.Limits is { NewBusinessCeiling: true }
                    ? "capped at the price of new business"
                    : "free to cost more than new business"
            ),
            ("A renewal's change", tariff =>
                tariff.Stated.Limits is { AgainstCharged: true }
                    ? "measured from the premium charged"
                    : "measured from the on-level premium"
            ),
        ];

    private static (string, Func<ResolvedTariff, string>) Subject(string name, Func<ResolvedTariff, string> state) =>
        (name, state);

    private static string Holders(ResolvedTariff tariff, string peril)
    {
        if (tariff.Covers.PlaceOf(peril) is { } cover)
            return $"held by {CoverWords.Holders(tariff.Covers.RuleOf(cover))}";
        bool isCharged = tariff.Charged.Perils.Any(charged => Level.SameName(charged.Name, peril));
        return isCharged ? $"held by {CoverWords.EveryPolicy}" : "not sold";
    }

    private static IEnumerable<string> Rules(ResolvedTariff tariff) =>
        tariff.Marked.Select(cell =>
            $"{Words.Of(cell.Rule.Action)} {cell.Label}{(cell.Rule.Peril.Length > 0 ? $" for {cell.Rule.Peril}" : "")}"
        );

    private static string Use(LoadedTariff tariff, string column)
    {
        var factor = tariff
            .Rating.Factors.Select(rated => rated.Factor)
            .FirstOrDefault(factor => Level.Equality.Equals(factor.Column, column));
        string form = factor switch
        {
            null => "not rated",
            { Breaks.Count: > 0 } => "rated by bands",
            { Transform: Transform.Smooth } when tariff.RateBook is not null => "rated by bands",
            { Transform: not Transform.Unspecified } => $"rated as a number ({Words.Of(factor.Transform)})",
            { Location.Areas: [_, ..] areas } => $"rated by place, within {Words.List(areas.Select(Bounds))}",
            { Location: not null } => "rated by place",
            _ => "rated by level",
        };
        if (factor is { MissingCodes: [_, ..] codes })
            form += $", with {string.Join(", ", codes)} as missing";
        return factor is { Fallback.Length: > 0 } ? $"{form} with the fallback '{factor.Fallback}'" : form;
    }

    public static string Bounds(MapArea area) =>
        $"{area.South:G6} to {area.North:G6} north and {area.West:G6} to {area.East:G6} east";

    private static string CoefficientUse(LoadedTariff tariff) =>
        tariff.Coefficient is { } used ? $"{used.Column} over {used.Base ?? 1}" : "not taken";
}
