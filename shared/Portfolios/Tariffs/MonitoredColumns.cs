using Google.Protobuf.Collections;
using Ratewright.Portfolios.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Portfolios;

/// <summary>The columns that an upload must keep, so that an earlier tariff can be tried on it.</summary>
public static class MonitoredColumns
{
    /// <summary>
    /// Asks for each of the tariff's inputs as it reads them. A policy that lacks a number is kept, so that it can be
    /// reported as one that the tariff cannot price.
    /// </summary>
    public static void AddTo(UploadHeader header, TariffMessage tariff)
    {
        // A malformed tariff asks for nothing here. The tariff service refuses it, with the cause.
        bool isWellFormed = tariff.Rating is { } rating && rating.Factors.All(rated => rated.Factor is not null);
        var inputs = isWellFormed ? TariffInputs.Of(tariff) : [];
        foreach (var input in inputs)
        {
            if (input is { IsCoordinate: false, Rated.Factor.Age: true })
                AddNumber(header, header.AgeColumns, input.Column);
            else if (input.IsNumber)
                AddNumber(header, header.NumberColumns, input.Column);
            else if (!header.LevelColumns.Contains(input.Column, Level.Equality))
                header.LevelColumns.Add(input.Column);
        }

        if (tariff.Coefficient is { } coefficient)
            AddNumber(header, header.NumberColumns, coefficient.Column);
    }

    /// <summary>A number that the upload asks for already keeps its own rule for missing cells.</summary>
    internal static void AddNumber(UploadHeader header, RepeatedField<string> kind, string column)
    {
        if (column.Length == 0 || kind.Contains(column, Level.Equality))
            return;
        kind.Add(column);
        header.IncompleteColumns.Add(column);
    }
}
