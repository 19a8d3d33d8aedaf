using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Adds the fixed expense, or a rate book's fee, once for the policy.</summary>
internal static class FixedExpenseStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Commercial is not { } commercial)
            return null;
        var expense = new Figure("fixed expense", commercial.FixedExpense, "add this amount");
        return new PolicyStep(StepKind.FixedExpense, Amount + expense) { IsIdle = expense.Value == 0 };
    }
}
