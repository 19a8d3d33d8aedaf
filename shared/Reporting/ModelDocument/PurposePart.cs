using System.Xml.Linq;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>What the tariff is for, what it reads, and what it comes to.</summary>
internal static class PurposePart
{
    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        if (study.Said.Purpose.Length > 0)
            yield return E("p.said", study.Said.Purpose);
        yield return E("p", $"{Scope(study)} {Inputs(study.Tariff)}");

        var result = study.Result;
        string[] outcome =
        [
            .. Averages(study),
            .. RateBookFindings.Of(result).Take(1),
            .. ReviewFindings.Of(result).Take(1),
        ];
        if (outcome.Length > 0)
            yield return Bullets(outcome);
    }

    private static string Scope(DocumentedStudy study)
    {
        var tariff = study.Tariff;
        string[] perils = [.. tariff.Charged.Perils.Select(peril => peril.Name)];
        string what = perils is ["all"] ? "" : $" for {Words.List(perils)}";
        string source = (tariff.IsRateBook, study.Fit is not null) switch
        {
            (false, _) => "Its tables are those of a statistical model of the insurer's own claims.",
            (true, true) => "Its tables were chosen by an actuary, in the light of a statistical model of "
                + "the insurer's own claims.",
            (true, false) => "Its tables were given, and are not based on a statistical model in this study.",
        };
        return $"This document describes a tariff that gives a motor policy's premium{what}. {source}";
    }

    private static string Inputs(ResolvedTariff tariff)
    {
        List<string> inputs = [.. tariff.Charged.Reader.Factors.Select(factor => factor.Column)];
        if (!tariff.Covers.IsEmpty)
            inputs.Add("the covers held");
        if (tariff.Stated.Coefficient is not null)
            inputs.Add("the bonus-malus coefficient");
        if (tariff.Stated.Limits is not null)
            inputs.Add("for a renewal, the expiring premium");
        return inputs.Count == 0
            ? "Every policy pays the same annual premium."
            : $"The annual premium depends only on the following: {string.Join("; ", inputs)}.";
    }

    private static IEnumerable<string> Averages(DocumentedStudy study)
    {
        var built = study.Result.Tariff.Loaded;
        if (built.MeanPremium <= 0)
            yield break;
        string cost =
            built.MeanPurePremium > 0
                ? $", against a pure premium of {Words.Money(built.MeanPurePremium, study.Currency)}"
                : "";
        yield return $"The average premium is {Words.Money(built.MeanPremium, study.Currency)} a year, "
            + $"including any tax{cost}.";
    }
}
