using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Service;

// Rate books.
internal static partial class Responses
{
    public static partial V1.RateBookSelection ToMessage(this RateBookSelection selection);

    public static partial V1.Tariff ToMessage(this LoadedTariff tariff);

    /// <summary>A book as its plain rows.</summary>
    /// <param name="limits">Its tariff's, whose scale may be on new business too.</param>
    public static V1.RateBook ToRows(this RateBook book, ChangeLimits? limits)
    {
        double newBusinessScale = limits?.NewBusiness(1) ?? 1;
        var rows = BookWriter.RowsOf(book.Times(newBusinessScale));
        return new V1.RateBook { Rows = { rows.Select(row => ToMessage(row)) } };
    }

    private static partial V1.RateBookRow ToMessage(BookRow row);
}
