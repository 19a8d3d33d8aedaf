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
        site.Get("/", visit => visit.RedirectAsync(visit.Visitor.Home));
        site.Get("/keys", visit => visit.ShowAsync<KeysPage, IReadOnlyList<KeySection>>(KeyReference.Sections));
        site.Otherwise(_ => throw new Portfolios.NotFoundException("", "the console has no page at this address"));

        site.Get("/studies", StudyPages.ListAsync);
        site.Get("/studies/new", NewStudyPages.BeginAsync);
        site.Post("/studies/new", NewStudyPages.SubmitAsync);
        site.Get("/studies/{id}", StudyPages.ShowAsync);
        site.Post("/studies/{id}/cancel", StudyPages.CancelAsync);
        site.Post("/studies/{id}/delete", StudyPages.DeleteAsync);
        site.Post("/studies/{id}/rename", StudyPages.RenameAsync);
        site.Get("/studies/{id}/rate-book", RateBookPages.ShowAsync);
        site.Post("/studies/{id}/rate-book", RateBookPages.SubmitAsync);
        site.Get("/studies/{id}/{**file}", StudyPages.DownloadAsync);
        site.Get("/compare", ComparisonPages.ShowAsync);

        site.Get("/tariffs", TariffPages.ListAsync);
        site.Get("/publish", PublicationPages.ReviewAsync);
        site.Post("/tariffs", PublicationPages.PublishAsync);
        site.Get("/proposals/{id}", ProposalPages.ShowAsync);
        site.Post("/proposals/{id}", ProposalPages.DecideAsync);
        site.Get("/tariffs/{name}/changes", PublicationPages.ShowVersionAsync);
        site.Get("/tariffs/{name}", TariffPages.ShowAsync);
        site.Post("/tariffs/{name}/rollback", TariffPages.RollBackAsync);
        site.Post("/tariffs/{name}/withdraw", TariffPages.WithdrawAsync);

        site.Get("/quote", QuotePages.ListAsync);
        site.Get("/tariffs/{name}/quote", QuotePages.AskAsync);
        site.Post("/tariffs/{name}/quote", QuotePages.PriceAsync);
    }
}
