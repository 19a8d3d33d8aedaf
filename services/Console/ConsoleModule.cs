namespace Ratewright.WebConsole;

/// <summary>
/// The web pages. The console is a client of the API: it keeps nothing, and calls with its visitor's token.
/// </summary>
public static class ConsoleModule
{
    public static ServiceModule Module { get; } =
        new("console")
        {
            Register = services => services.AddSingleton<Backend>().AddSingleton<BrowserGuard>(),
            Prepare = services =>
            {
                // A wrong setting stops start-up, and not the first visit.
                services.GetRequiredService<Backend>();
                return Task.CompletedTask;
            },
            Pages = routes => Map(new Site(routes)),
        };

    private static void Map(Site site)
    {
        site.Asset("/console.css", "text/css", StyleSheet.Text + Site.Resource("console.css"));
        site.Asset("/console.js", "text/javascript", Site.Resource("console.js"));
        site.PostAsAnyone("/sign-in", SignIn.EnterAsync);
        site.PostAsAnyone("/sign-out", SignIn.LeaveAsync);
        site.Get("/", visit => visit.RedirectAsync(visit.Visitor.May(Permission.Read) ? "/studies" : "/tariffs"));

        site.Get("/studies", StudyPages.ListAsync);
        site.Get("/studies/new", NewStudyPages.BeginAsync);
        site.Post("/studies/new", NewStudyPages.SubmitAsync);
        site.Get("/studies/{id}", StudyPages.ShowAsync);
        site.Post("/studies/{id}/cancel", StudyPages.CancelAsync);
        site.Post("/studies/{id}/delete", StudyPages.DeleteAsync);
        site.Get("/studies/{id}/{**file}", StudyPages.DownloadAsync);

        site.Get("/tariffs", TariffPages.ListAsync);
        site.Post("/tariffs", TariffPages.PublishAsync);
        site.Get("/tariffs/{name}", TariffPages.ShowAsync);
        site.Post("/tariffs/{name}/rollback", TariffPages.RollBackAsync);
        site.Post("/tariffs/{name}/withdraw", TariffPages.WithdrawAsync);
        site.Get("/tariffs/{name}/quote", QuotePages.AskAsync);
        site.Post("/tariffs/{name}/quote", QuotePages.PriceAsync);
    }
}
