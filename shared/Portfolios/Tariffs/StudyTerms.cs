using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>The rules by which a study read its policies, as a tariff keeps them.</summary>
public static class StudyTerms
{
    /// <param name="quality">The account of the study's portfolio.</param>
    /// <returns>Null if the study does not describe its policies.</returns>
    public static PolicyTerms? Of(StudySpec? study, DataQuality? quality)
    {
        if (study?.Portfolio?.Policies is null)
            return null;
        var projection = study.Projection ?? new ProjectionSettings();
        var terms = Of(study.Portfolio, quality);
        terms.PremiumLevels.Add(projection.PremiumLevels);
        terms.RateChanges.Add(projection.RateChanges);
        if (projection.HasPolicyMonths)
            terms.PolicyMonths = projection.PolicyMonths;
        if (projection.HasFrom)
            terms.Year = projection.From;
        if (projection.RateChanges.Count > 0 && quality is not null)
            (terms.ObservedFrom, terms.ObservedTo) = (quality.ObservedFrom, quality.ObservedTo);
        return terms;
    }

    /// <summary>The rules of the tables alone, which leave the premiums as they are.</summary>
    internal static PolicyTerms Of(PortfolioSpec portfolio, DataQuality? quality)
    {
        var policies = portfolio.Policies;
        var terms = new PolicyTerms
        {
            Columns = new PolicyTable
            {
                Id = policies.Id,
                IdColumns = { policies.IdColumns },
                Period = policies.Period,
                Exposure = policies.Exposure,
                ExposureUnit = policies.ExposureUnit,
                StartDate = policies.StartDate,
                EndDate = policies.EndDate,
                EndDateExclusive = policies.EndDateExclusive || quality is { EndDatesExclusive: true },
                Premium = policies.Premium,
            },
            PeriodMonths = policies.Period.Length > 0 && quality is not null ? MonthsOfPeriods(quality) : 0,
            PeriodsAreFiscal = quality?.PeriodsAreFiscal ?? false,
            Basis = portfolio.Basis,
            SomePayInstalments = quality?.SomePremiumsInInstalments ?? false,
            DatesSpanTerms = quality?.DatesSpanTerms ?? false,
        };
        if (policies.Instalments || quality is { PremiumsInInstalments: true })
            terms.Columns.Instalments = true;
        terms.RowsLieInPeriods = RowsLieInPeriods(terms.PeriodMonths, quality);
        return terms;
    }

    /// <summary>Those rules, with the on-levelling of a projected basis.</summary>
    internal static PolicyTerms Under(PolicyTerms ofTables, PricingBasis basis)
    {
        var onLevelling = basis.Projection.OnLevelling;
        var levels = onLevelling.Levels.OrderBy(level => level.Key);
        var terms = new PolicyTerms(ofTables)
        {
            PremiumLevels =
            {
                levels.Select(level => new PremiumLevel
                {
                    Period = basis.Calendar.LabelOf(level.Key),
                    Factor = level.Value,
                }),
            },
            RateChanges =
            {
                onLevelling.Changes.Select(own => new Tariff.V1.RateChange
                {
                    Date = Day.Text(own.Day),
                    Change = own.Change,
                }),
            },
        };
        if (onLevelling.Changes.Count > 0)
            terms.PolicyMonths = onLevelling.PolicyMonths;
        if (onLevelling.Changes.Count > 0 && basis.Timeline.Window is { } window)
            (terms.ObservedFrom, terms.ObservedTo) = (Day.Text(window.First), Day.Text(window.Last));
        if (onLevelling.Year is { } year)
            terms.Year = year;
        return terms;
    }

    /// <summary>The rules for who holds each peril, under the names that the portfolio gives its perils.</summary>
    internal static IEnumerable<TariffCover> Covers(IEnumerable<PolicyCover> covers, IEnumerable<string> perils) =>
        covers.Select(cover => new TariffCover
        {
            Peril = perils.First(peril => Level.SameName(peril, cover.Peril)),
            Where = { cover.Where },
            Premium = { CoverCells.PremiumColumns(cover) },
        });

    /// <summary>They do if the periods are parts of a year, and the mean row is little longer than one.</summary>
    private static bool RowsLieInPeriods(int periodMonths, DataQuality? quality)
    {
        const double Margin = 1.5;
        if (periodMonths is 0 or PeriodScheme.MonthsInYear || quality?.Policies is not { RowsUsed: > 0 } policies)
            return false;
        double meanMonths = PeriodScheme.MonthsInYear * quality.Exposure / policies.RowsUsed;
        return quality.Basis != V1.ExperienceBasis.Underwriting && meanMonths < Margin * periodMonths;
    }

    /// <summary>A result of release 1.1 tells it only by its periods' labels.</summary>
    /// <returns>0 where those do not.</returns>
    private static int MonthsOfPeriods(DataQuality quality)
    {
        if (quality.PeriodMonths > 0 || quality.Periods is not [var first, ..])
            return quality.PeriodMonths;
        PeriodUnit[] shorter = [PeriodUnit.Month, PeriodUnit.Quarter, PeriodUnit.HalfYear];
        return (int)shorter.FirstOrDefault(unit => new PeriodScheme(unit).Label(first.Number) == first.Label);
    }
}
