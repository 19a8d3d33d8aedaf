using Microsoft.AspNetCore.Components;

namespace Ratewright.WebConsole;

/// <summary>A page's template, rendered once on the server. Razor writes every value as text.</summary>
public abstract class View<TModel> : ComponentBase
{
    [Parameter]
    public required TModel Model { get; set; }

    [Parameter]
    public required Visitor Visitor { get; set; }
}
