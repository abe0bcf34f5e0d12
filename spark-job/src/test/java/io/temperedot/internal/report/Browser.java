package io.temperedot.internal.report;

import io.temperedot.Tools;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** A headless Chromium, found on the PATH, that tells what a page logged and requested. */
final class Browser implements AutoCloseable {
  /** Selenium warns when it has no bindings for this Chromium's DevTools, and we need none. */
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;
  private String address = "";

  Browser() {
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Tools.onPath("chromium", "chromium-browser", "google-chrome").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox"); // Chromium does not start as root without it.
    }
    options.setCapability(
        "goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL", LogType.PERFORMANCE, "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Tools.onPath("chromedriver").toFile())
                .build(),
            options);
  }

  void open(Path page) {
    resize(1280);
    faults();
    address = page.toUri().toString();
    driver.get(address);
  }

  /** Returns once the page has been drawn at this width. */
  void resize(int width) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
  }

  /** Every line of the console, and every request but for the page itself, since the last call. */
  List<String> faults() {
    List<String> faults = new ArrayList<>();
    driver.manage().logs().get(LogType.BROWSER).forEach(line -> faults.add(line.getMessage()));
    for (LogEntry entry : driver.manage().logs().get(LogType.PERFORMANCE)) {
      var event = Page.parse(entry.getMessage()).path("message");
      String url = event.at("/params/request/url").asText();
      if (event.path("method").asText().equals("Network.requestWillBeSent")
          && !List.of(address, "data:,").contains(url)) {
        faults.add("requested " + url);
      }
    }
    return faults;
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** The text of each element that matches. */
  List<String> texts(String selector) {
    List<?> texts =
        (List<?>)
            driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)",
                selector);
    return texts.stream().map(String::valueOf).toList();
  }

  /** Points at the first element that matches, and returns what the page then shows beside it. */
  String hover(String selector) {
    WebElement mark = find(selector);
    driver.executeAsyncScript(
        "arguments[0].scrollIntoView({block: 'center'}); requestAnimationFrame(arguments[1])",
        mark);
    new Actions(driver, Duration.ZERO).moveToElement(mark).perform();
    return find("#tip").getText();
  }

  double number(String expression) {
    return ((Number) driver.executeScript("return " + expression)).doubleValue();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
