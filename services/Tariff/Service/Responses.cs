using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(
    RequiredMappingStrategy = RequiredMappingStrategy.Source,
    EnumMappingStrategy = EnumMappingStrategy.ByName,
    IncludedMembers = MemberVisibility.Public | MemberVisibility.Accessible
)]
internal static partial class Responses
{
    [MapperIgnoreSource(nameof(ModelFit.FittedFrequency))]
    public static partial V1.ModelFit ToMessage(this ModelFit fit);

    public static partial V1.FoldScore ToMessage(this FoldScore score);

    public static partial V1.ComparedModel ToMessage(this ComparedModel model);

    public static partial V1.ModelDoubleLift ToMessage(this ModelDoubleLift lift);

    /// <summary>
    /// A term takes the oldest form that can hold it, so that an earlier release reads what it can price.
    /// </summary>
    private static V1.Term ToMessage(Term term)
    {
        var message = new V1.Term { Factors = { term.Factors } };
        if (term.NewPlaces is { } map)
            message.Places = new V1.PlaceTable { Coefficients = { term.Table.Coefficients }, Map = BandedTableOf(map) };
        else if (term.Sides.Count > 0)
            message.Banded = BandedTableOf(term);
        else
            message.Table = new V1.CoefficientTable { Coefficients = { term.Table.Coefficients } };
        return message;
    }

    [UserMapping(Ignore = true)]
    private static V1.BandedTable BandedTableOf(Term term) =>
        new()
        {
            Sides =
            {
                term.Sides.Select(side => new V1.TableSide
                {
                    Breaks = { side.Breaks },
                    LevelRows = { side.LevelRows },
                }),
            },
            Coefficients = { term.Table.Coefficients },
        };
}
